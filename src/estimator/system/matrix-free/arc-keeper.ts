// Whoever makes the arcs' operators and holds them: this machine's threads, or a queue's workers.
import type { LiveArc, Linearised } from '../../arc/operator/linearise.js';
import type { ArcOperator } from '../../arc/operator/operator.js';
import type { ArcOutcome, OrUnfit } from '../../arc/outcome.js';
import type { Linearisation, Problem } from '../../problem.js';
import type { Threads } from '../../tasks.js';
import type { Unknowns } from '../../unknowns.js';
import { FORCES_AN_EPOCH, withGrid } from '../../with-grid.js';
import { type FieldOperator, type KeptOperator, NormalOperator } from './normal-operator.js';
import type { MatrixFreeTasks } from './tasks.js';

export type Kept<Found> = Omit<Found, 'operator'> & { readonly operator: KeptOperator };
export type PassInput = Omit<Parameters<MatrixFreeTasks['arcOperator']>[0], 'recycled'>;
export type LiveInput = Omit<Parameters<MatrixFreeTasks['arcLiveOperator']>[0], 'recycled'>;

/** It need only hold the operators of one model, the last that was prepared. It is only ever given its own. */
export interface ArcKeeper {
  /** How many arcs should be under way to keep it busy. */
  readonly arcsAhead: number;
  /** For arcs of about so many epochs. */
  prepared(model: Linearisation, epochs: number): Promise<Linearisation>;
  /** The arc's operator `before` is not used again. */
  forPass(input: PassInput, before?: KeptOperator): Promise<ArcOutcome<Kept<Linearised>>>;
  forLive(input: LiveInput): Promise<OrUnfit<Kept<LiveArc>>>;
  /** Brings one here. Only its geometry and weights need be current. */
  fetched(operator: KeptOperator): Promise<ArcOperator>;
  /** One that sees the field to this degree. */
  operatorOf(unknowns: Unknowns, degree: number): FieldOperator;
}

export const localKeeper = ({ prior }: Problem, pool: Threads): ArcKeeper => ({
  arcsAhead: Math.max(pool.arcsAhead, 4 * pool.threads),
  prepared: (model, epochs) => withGrid(model, pool.tasks, pool.threads, FORCES_AN_EPOCH * epochs),
  forPass: (input, before?: ArcOperator) =>
    pool.tasks.arcOperator({
      ...input,
      recycled: before?.points.buffer as SharedArrayBuffer | undefined,
    }),
  forLive: (input) => pool.tasks.arcLiveOperator(input),
  fetched: async (operator: ArcOperator) => operator,
  operatorOf: (unknowns, degree) => new NormalOperator(unknowns, degree, prior, pool),
});
