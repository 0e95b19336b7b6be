import { pMapIterable } from 'p-map';
import { type Arc, arcEnd } from '../../base/records.js';
import { less } from '../../linalg/matrix.js';
import { surfacePeriod } from '../../physics/bodies/facts.js';
import { bodyOf } from '../../physics/bodies/index.js';
import type { LiveArc } from '../arc/operator/linearise.js';
import type { LiveWeighing } from '../arc/operator/live-weights.js';
import { residualsOf } from '../arc/outcome.js';
import { type Linearisation, linearise, type Problem } from '../problem.js';
import type { Kept } from '../system/matrix-free/arc-keeper.js';
import type { Supplies } from '../system/matrix-free/matrix-free-system.js';
import type { FieldOperator } from '../system/matrix-free/normal-operator.js';
import { omittedDegree } from '../system/matrix-free/twins.js';
import type { ArcArchive } from '../system/normal-system.js';
import type { LiveResiduals } from './live-solver.js';

/** A live source does not say how many it has. With these a grid of the field pays wherever it can. */
const LEAST_EPOCHS = 100_000;

/** As many as a fortnight has. Their tracks lie 1° apart. */
const COVERING_REVOLUTIONS = 180;

export interface TakenArc extends Kept<LiveArc> {
  readonly start: number;
  readonly end: number;
  readonly step: number;
}

/** A final solution of earlier arcs, from which the live one goes on. */
export interface Anchor {
  /** The end of those arcs. */
  readonly time: number;
  /** Its correction, and then each twin's. */
  readonly centres: readonly Float64Array[];
}

export type LiveModel = Omit<LiveWeighing, 'priorDegree'>;

/** 1 once the arcs have been flown for as long as it takes to cover the Moon. */
export const coverageIn = (seconds: number, { settings }: Problem): number =>
  seconds / (COVERING_REVOLUTIONS * surfacePeriod(bodyOf(settings)));

export const coverageOf = (arcs: readonly TakenArc[], problem: Problem): number =>
  coverageIn(
    arcs.reduce((sum, { start, end }) => sum + end - start, 0),
    problem,
  );

/** The arcs that have streamed in, as operators with the live weights and the twins' records. */
export class LiveArcs {
  /** Those that are fit for use. */
  readonly all: TakenArc[] = [];
  /** For the few that are looked at on their own. */
  readonly few: FieldOperator;
  private readonly beyond: FieldOperator;
  private readonly seen = new Set<number>();
  private model?: Linearisation;

  /** They are all linearised at one correction, the `point`. */
  constructor(
    private readonly problem: Problem,
    private readonly supplies: Supplies,
    private readonly weighing: LiveModel,
    readonly point: Float64Array,
    private readonly anchor?: Anchor,
  ) {
    [this.few, this.beyond] = [weighing.degree, omittedDegree(weighing.degree)].map((degree) =>
      supplies.keeper.operatorOf(supplies.unknowns, degree),
    );
  }

  get end(): number {
    return this.all.reduce((end, arc) => Math.max(end, arc.end), -Infinity);
  }

  /** The starts of those that it has yet to take, in order. */
  get lacking(): number[] {
    return [...this.supplies.arcs().starts].filter((start) => !this.seen.has(start)).sort((a, b) => a - b);
  }

  /** Adds the arcs with these starts, and gives them. */
  async take(archive: ArcArchive, starts: ReadonlySet<number>): Promise<TakenArc[]> {
    const { problem, supplies, weighing, beyond, seen } = this;
    const { keeper } = supplies;
    const twins = supplies.twins();
    const model = (this.model ??= await this.modelAtPoint());
    const request = { model, ...weighing, priorDegree: problem.prior.degree, twins: twins.count };
    async function linearised(arc: Arc): Promise<TakenArc[]> {
      const found = await keeper.forLive({ ...request, arc });
      return found.unfit === undefined
        ? [{ ...found, start: arc.time, end: arcEnd(arc), step: arc.step }]
        : [];
    }
    const taken: TakenArc[] = [];
    for await (const arcs of pMapIterable(archive(starts), linearised, { concurrency: keeper.arcsAhead }))
      taken.push(...arcs);
    for (const start of starts) seen.add(start);
    if (taken.length === 0) return taken;
    await beyond.useArcs(taken.map(({ operator }) => operator));
    for (let twin = 0; twin < twins.count; twin++)
      await beyond.simulateSignal(twins.omitted(twin, weighing.degree), twin);
    await beyond.simulateNoise(
      taken.map(({ start, noise }) => ({ start, ...noise })),
      twins.count,
    );
    for (const arc of await this.anchored(taken)) this.all.push(arc);
    return taken;
  }

  async residuals(
    arcs: readonly TakenArc[],
    correction: Float64Array,
    moment: LiveResiduals['moment'],
  ): Promise<LiveResiduals[]> {
    if (arcs.length === 0) return [];
    await this.few.useArcs(arcs.map(({ operator }) => operator));
    const series = await this.few.residuals(
      less(correction, this.point),
      arcs.map(({ missing }) => missing),
    );
    return arcs.map(({ start }, k) => ({ start, moment, ...residualsOf(series[k]) }));
  }

  /** The anchor has fitted its arcs better than these weights can. So they only hold it, and the newer ones move it. */
  private async anchored(arcs: TakenArc[]): Promise<TakenArc[]> {
    const { anchor, few, supplies } = this;
    const isEarlier = ({ end }: TakenArc): boolean => anchor !== undefined && end <= anchor.time;
    if (!arcs.some(isEarlier)) return arcs;
    await few.useArcs(arcs.filter(isEarlier).map(({ operator }) => operator));
    const points = [this.point, ...supplies.twins().truths];
    for (const [k, centre] of anchor!.centres.entries())
      await few.observeExactly(less(centre, points[k]), k === 0 ? 'real' : k - 1);
    return arcs.map((arc) => (isEarlier(arc) ? { ...arc, redundancy: 0 } : arc));
  }

  private modelAtPoint(): Promise<Linearisation> {
    const { problem, supplies, point: correction } = this;
    const { unknowns, keeper } = supplies;
    const model = linearise(
      problem,
      correction.some(Boolean) ? { unknowns, correction, noise: [] } : undefined,
    );
    const epochs = Math.max(LEAST_EPOCHS, supplies.arcs().epochs);
    return keeper.prepared(model, epochs);
  }
}
