import { InputError } from '../base/input-error.js';
import { type Arc, BRIDGED_BIAS } from '../base/records.js';
import { isFinal, STREAMING } from '../estimator/driver/state.js';
import { Estimator } from '../estimator/estimator.js';
import { WorkerPool } from '../estimator/threads/worker-pool.js';
import { requireMemory } from './shared/memory-check.js';
import { loadProblem } from './shared/model/load-problem.js';
import { BODY_OPTIONS } from '../options/body-options.js';
import type { OptionInputs } from '../options/declare.js';
import { MODEL_OPTIONS } from '../options/model-options.js';
import { MACHINE_OPTIONS, RUN_OPTIONS, threadsOf } from '../options/run-options.js';
import { memoryLog } from '../run/log-segments.js';
import { emitWarning, settingsFrom, type Warnings } from '../options/program-options.js';
import { publicSolution, type Solution } from './shared/public-solution.js';

const ACCUMULATOR_OPTIONS = {
  ...BODY_OPTIONS,
  ...MODEL_OPTIONS,
  observable: RUN_OPTIONS.observable,
  ...MACHINE_OPTIONS,
} as const;
export type AccumulatorOptions = OptionInputs<typeof ACCUMULATOR_OPTIONS> & Warnings;

/** The arc's estimated ranging noise and the RMS of its residuals, or why it was left out. */
export type ArcReport =
  | { readonly sigma: number; readonly residualRms: number; readonly unfit?: undefined }
  | { readonly unfit: string };

/** Normal equations that grow by the arc. Nothing is stored on disk. */
export interface Accumulator {
  /** Several calls may be under way at once; one for each thread keeps them all busy. */
  add(arc: Arc): Promise<ArcReport>;
  /** Of the arcs so far, held by Kaula's rule. Undefined before the first. */
  liveSolution(): Promise<Solution | undefined>;
  /** The final solution. With the added arcs, in time order, it makes later passes over them. */
  solve(arcs?: readonly Arc[]): Promise<Solution>;
  /** Ends its threads. */
  close(): Promise<void>;
}

export async function createAccumulator({
  onWarning = emitWarning,
  ...given
}: AccumulatorOptions = {}): Promise<Accumulator> {
  const options = settingsFrom(ACCUMULATOR_OPTIONS, given);
  if (options.solver === 'iterative')
    throw new InputError('the accumulator is the dense solver; replay and observeRun have the iterative one');
  const problem = await loadProblem({ ...options, solver: 'dense' }, onWarning);
  requireMemory(problem, threadsOf(options), options.maxMemory);
  const pool = new WorkerPool(threadsOf(options), options.algebra);
  const estimator = await Estimator.create(problem, pool, { epochs: 0 });
  let state = STREAMING;
  const added = new Set<number>();
  let solving = false;
  function requireIdle(): void {
    if (solving) throw new InputError('wait for solve() before the next call');
  }

  async function finalSolution(arcs: readonly Arc[] | undefined): Promise<Solution> {
    if (
      arcs &&
      (arcs.length !== added.size ||
        new Set(arcs.map(({ time }) => time)).size !== added.size ||
        arcs.some(({ time }) => !added.has(time)))
    )
      throw new InputError(`solve() needs just the ${added.size} arcs that were added, or none`);
    let last: Solution | undefined;
    const log = memoryLog([...(arcs ?? [])]);
    for await (const step of estimator.refine(state, (starts) => log.arcs((start) => starts.has(start)), {
      passes: arcs ? options.passes : 1,
      given: [...added],
    })) {
      if (step.kind === 'solution') last = publicSolution(step.solution);
      else if (step.kind === 'state') ({ state } = step);
    }
    if (arcs && isFinal(state) && state.ending !== 'converged' && options.passes === undefined)
      onWarning(`the passes have not converged after ${last!.pass}`);
    return last!;
  }

  return {
    async add(arc) {
      requireIdle();
      if (!arc.positions) throw new InputError('the arc has no positions; synchronise() gives them');
      if (Math.abs(options.timeBias - (arc.lead ?? 0)) > BRIDGED_BIAS)
        throw new InputError(
          `a timeBias of ${options.timeBias} s needs arcs that were made with the same timeBias`,
        );
      if (added.has(arc.time))
        throw new InputError(`the arc that starts at ${arc.time} has been added already`);
      added.add(arc.time);
      const { quality, unfit } = await estimator.add(arc);
      return quality ? { sigma: quality.sigma, residualRms: quality.residualRms } : { unfit };
    },
    async liveSolution() {
      requireIdle();
      const { solution } = await estimator.liveStep(state);
      return solution && publicSolution(solution);
    },
    async solve(arcs) {
      requireIdle();
      solving = true;
      return finalSolution(arcs).finally(() => (solving = false));
    },
    close: () => pool.close(),
  };
}
