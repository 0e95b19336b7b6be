// What a run will take. No constant here bears on a result. The rates were fitted to the stages of
// full-resolution-month and both-missions-run, and the counts of iterations to the former and to dress-rehearsal-run.
import { empiricalCount } from '../empirical-kinds.js';
import type { EstimatorSettings } from '../problem.js';
import { Unknowns } from '../unknowns.js';
import { twinCount } from '../system/matrix-free/twins.js';
import { FAST_CONVERGENCE, Rules } from './rules.js';
import { type EstimationState, isFinal, STREAMING as FIRST_STATE } from './state.js';

/**
 * Seconds of processor time: for each epoch, for each epoch and degree, for each epoch and empirical unknown, and for each of
 * the field's unknowns.
 */
type Rates = Readonly<Record<'epoch' | 'degree' | 'empirical' | 'unknown', number>>;
const STREAMING: Rates = { epoch: 7e-5, degree: 0, empirical: 2.3e-6, unknown: 0 };
const PASS: Rates = { epoch: 2e-5, degree: 0, empirical: 1.7e-6, unknown: 1.5e-4 };
const ITERATION: Rates = { epoch: 3.8e-7, degree: 1e-10, empirical: 2e-9, unknown: 2.2e-6 };
const DENSE_FLOPS_A_MS = 5e7;
/** Iterations for each degree: of the last live solve, of each later pass, and of the parameters' columns. */
const A_DEGREE = { live: 0.35, passes: [0.17, 0.22, 0.1], columns: 0.09 } as const;
/** Higher degrees take no more. */
const LEVEL_DEGREE = 300;
const SHORTEST_SOLVE = 20;
/** Bytes: of the arc log, of the last solutions and checkpoints, and of the older solutions that the store keeps. */
const DISK = { epoch: 80, unknown: 400, solutions: 250e6 } as const;

export const denseSolveMs = (unknowns: number): number => ((2 / 3) * unknowns ** 3) / DENSE_FLOPS_A_MS;

export interface PlannedSolve {
  readonly iterations: number;
  /** With the normal matrix, in each iteration. */
  readonly products: number;
  /** Whether the arcs are linearised anew before it. */
  readonly followsPass: boolean;
}

/** The solve under way, and those after it. */
export function solvesToGo(
  { settings, mostPasses }: Rules,
  epochs: number,
  state: EstimationState,
): PlannedSolve[] {
  const scaled = (aDegree: number): number =>
    Math.max(SHORTEST_SOLVE, aDegree * Math.min(LEVEL_DEGREE, settings.degree));
  const products = 1 + twinCount(epochs, settings);
  const columns = {
    iterations: scaled(A_DEGREE.columns),
    products: settings.estimate.length,
    followsPass: false,
  };
  const forErrors = columns.products > 0 ? [columns] : [];
  if (isFinal(state)) return forErrors;
  const isLarge = Unknowns.count(settings.degree, settings.estimate) > FAST_CONVERGENCE.unknowns;
  const passes = A_DEGREE.passes
    .slice(0, Math.min(mostPasses, isLarge ? 2 : Infinity))
    .map((aDegree) => ({ iterations: scaled(aDegree), products, followsPass: true }));
  if (state.phase === 'streaming')
    return [{ ...passes[0], iterations: scaled(A_DEGREE.live) }, ...passes, ...forErrors];
  return [...passes.slice(Math.min(state.passesSolved, passes.length - 1)), ...forErrors];
}

/** Of the iterative solver, before it has begun. */
export function forecast(
  settings: EstimatorSettings,
  epochs: number,
  threads: number,
  passes?: number,
): { seconds: number; diskBytes: number } {
  const { degree, estimate } = settings;
  const cost = (rates: Rates): number =>
    epochs * (rates.epoch + rates.degree * degree + rates.empirical * empiricalCount(settings.empirical)) +
    rates.unknown * Unknowns.count(degree, estimate);
  let total = cost(STREAMING);
  for (const { iterations, products, followsPass } of solvesToGo(
    new Rules(settings, passes),
    epochs,
    FIRST_STATE,
  ))
    total += (followsPass ? cost(PASS) : 0) + iterations * products * cost(ITERATION);
  return {
    seconds: total / threads,
    diskBytes: DISK.epoch * epochs + DISK.unknown * Unknowns.count(degree, estimate) + DISK.solutions,
  };
}
