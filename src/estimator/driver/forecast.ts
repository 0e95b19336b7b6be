// What a run will take. Every constant here was fitted to runs, and none bears on a result: the rates to those of
// docs/performance.md, and the counts of iterations to those of docs/rehearsal.md.
import { empiricalCount } from '../empirical-kinds.js';
import type { EstimatorSettings } from '../problem.js';
import { Unknowns } from '../unknowns.js';
import { twinCount } from '../system/matrix-free/twins.js';
import { Rules } from './rules.js';
import { type EstimationState, isFinal, STREAMING as FIRST_STATE } from './state.js';

/**
 * Seconds of processor time: for each epoch, for each epoch and degree, for each epoch and empirical unknown, and for each of
 * the field's unknowns.
 */
type Rates = Readonly<Record<'epoch' | 'degree' | 'empirical' | 'unknown', number>>;
const STREAMING: Rates = { epoch: 1.5e-4, degree: 0, empirical: 3e-6, unknown: 0 };
const PASS: Rates = { epoch: 2.5e-5, degree: 0, empirical: 2.2e-6, unknown: 1.8e-4 };
const ITERATION: Rates = { epoch: 4.5e-7, degree: 5e-10, empirical: 5e-9, unknown: 1.7e-6 };
const DENSE_FLOPS_A_MS = 5e7;
/** Iterations for each degree: of the last live solve, of each later pass, and of the parameters' columns. */
const A_DEGREE = { live: 0.33, passes: [0.17, 0.24, 0.1], columns: 0.12 } as const;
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
  const scaled = (aDegree: number): number => Math.max(SHORTEST_SOLVE, aDegree * settings.degree);
  const products = 1 + twinCount(epochs, settings);
  const columns = {
    iterations: scaled(A_DEGREE.columns),
    products: settings.estimate.length,
    followsPass: false,
  };
  const forErrors = columns.products > 0 ? [columns] : [];
  if (isFinal(state)) return forErrors;
  const passes = A_DEGREE.passes
    .slice(0, mostPasses)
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
