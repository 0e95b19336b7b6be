// What a run will take. Every constant here was fitted to runs, and none bears on a result: the rates to those of
// docs/performance.md, and the counts of iterations to those of docs/rehearsal.md.
import { surfacePeriod } from '../../physics/bodies/facts.js';
import { bodyOf } from '../../physics/bodies/index.js';
import { empiricalCount } from '../empirical-kinds.js';
import type { EstimatorSettings } from '../problem.js';
import { Unknowns } from '../unknowns.js';
import { areSparse } from '../system/matrix-free/aliasing.js';
import { drawCount } from '../system/matrix-free/formal-errors.js';
import { Rules } from './rules.js';

/**
 * Seconds of processor time: for each epoch, for each epoch and degree, for each epoch and empirical unknown, and for each of
 * the field's unknowns.
 */
type Rates = Readonly<Record<'epoch' | 'degree' | 'empirical' | 'unknown', number>>;
const STREAMING: Rates = { epoch: 3e-4, degree: 0, empirical: 5e-6, unknown: 0 };
const PASS: Rates = { epoch: 6e-5, degree: 0, empirical: 6e-6, unknown: 6e-4 };
const ITERATION: Rates = { epoch: 1e-6, degree: 3.8e-9, empirical: 2e-8, unknown: 7e-6 };
const DENSE_FLOPS_A_MS = 5e7;
/** Iterations of a solve on a lower rung, and the least of any. */
const SHORTEST_SOLVE = 20;
/** Iterations for each degree: of a solve on the last rung, of a draw and of a parameter's column. */
const A_DEGREE = { field: 0.2, draw: 0.2, column: 0.35 } as const;
/** On sparse tracks the solves take so many times their usual iterations. */
const SPARSE_STRETCH = 3;
/** Bytes: of the arc log, of the last solutions and checkpoints, and of the older solutions that the store keeps. */
const DISK = { epoch: 80, unknown: 400, solutions: 250e6 } as const;

export const denseSolveMs = (unknowns: number): number => ((2 / 3) * unknowns ** 3) / DENSE_FLOPS_A_MS;

export interface PlannedSolve {
  readonly degree: number;
  readonly iterations: number;
  /** Whether the arcs are linearised anew before it. */
  readonly followsPass: boolean;
}

/** The solve under way, and those after it: from a place on the ladder, or among the solves for the errors. */
export function solvesToGo(
  { settings, schedule }: Rules,
  epochs: number,
  place: { rung: number; passesOnRung: number } | { solvesDone: number },
): PlannedSolve[] {
  const solves = (count: number, degree: number, kind: keyof typeof A_DEGREE): PlannedSolve[] =>
    Array.from({ length: count }, () => ({
      degree,
      iterations: Math.max(SHORTEST_SOLVE, degree === settings.degree ? A_DEGREE[kind] * degree : 0),
      followsPass: kind === 'field',
    }));
  const forErrors = [
    ...solves(drawCount(epochs, settings), settings.degree, 'draw'),
    ...solves(settings.estimate.length, settings.degree, 'column'),
  ];
  if ('solvesDone' in place) return forErrors.slice(place.solvesDone);
  const forField = schedule
    .slice(place.rung)
    .flatMap(({ degree, usualPasses }, k) =>
      solves(k === 0 ? Math.max(1, usualPasses - place.passesOnRung) : usualPasses, degree, 'field'),
    );
  return [...forField, ...forErrors];
}

/** Of the iterative solver, before it has begun, for records that span so many `seconds`. `passes` limits each rung. */
export function forecast(
  settings: EstimatorSettings,
  { epochs, seconds }: { epochs: number; seconds: number },
  threads: number,
  passes?: number,
): { seconds: number; diskBytes: number } {
  const { degree, estimate } = settings;
  const cost = (rates: Rates, to: number): number =>
    epochs * (rates.epoch + rates.degree * to + rates.empirical * empiricalCount(settings.empirical)) +
    rates.unknown * Unknowns.count(to, estimate);
  // An orbit crosses the equator twice, and a low one takes little longer than one at the surface.
  const stretch = areSparse((2 * seconds) / surfacePeriod(bodyOf(settings)), degree) ? SPARSE_STRETCH : 1;
  let total = cost(STREAMING, degree);
  for (const solve of solvesToGo(new Rules(settings, passes), epochs, { rung: 0, passesOnRung: 0 })) {
    if (solve.followsPass) total += cost(PASS, solve.degree);
    total += stretch * solve.iterations * cost(ITERATION, solve.degree);
  }
  return {
    seconds: total / threads,
    diskBytes: DISK.epoch * epochs + DISK.unknown * Unknowns.count(degree, estimate) + DISK.solutions,
  };
}
