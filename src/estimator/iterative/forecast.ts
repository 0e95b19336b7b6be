// What a run of the iterative solver will take, before it has begun. The rates are those of docs/performance.md.
import { empiricalCount } from '../empirical-kinds.js';
import type { EstimatorSettings } from '../problem.js';
import { Unknowns } from '../unknowns.js';
import { drawCount } from './formal-errors.js';
import { plannedPasses, rungsTo } from './rungs.js';

/** Seconds of processor time: for each epoch, for each epoch and empirical unknown, and for each of the field's unknowns. */
const STREAMING = { epoch: 3e-4, empirical: 5e-6 } as const;
const PASS = { epoch: 6e-5, empirical: 3e-6, unknown: 6e-4 } as const;
const ITERATION = { epoch: 1.8e-6, empirical: 2e-8, unknown: 7e-6 } as const;
/** Iterations: of a solve on a lower rung, and for each degree of one on the last, of a draw and of a parameter's column. */
const SOLVE_LENGTH = { lowerRung: 20, aDegree: { field: 0.2, draw: 0.2, column: 0.35 } } as const;
/** Bytes: of the arc log, of the last solutions and checkpoints, and of the older solutions that the store keeps. */
const DISK = { epoch: 80, unknown: 400, solutions: 250e6 } as const;

export interface Forecast {
  readonly seconds: number;
  readonly diskBytes: number;
}

/** `mostPasses` is the limit on a rung. */
export function forecast(
  settings: EstimatorSettings,
  epochs: number,
  threads: number,
  mostPasses: number = Infinity,
): Forecast {
  const { degree, estimate } = settings;
  const cost = (rates: { epoch: number; empirical: number; unknown?: number }, to: number): number =>
    epochs * (rates.epoch + rates.empirical * empiricalCount(settings.empirical)) +
    (rates.unknown ?? 0) * Unknowns.count(to, estimate);
  const { field, draw, column } = SOLVE_LENGTH.aDegree;
  const solve = (to: number): number =>
    (to < degree ? SOLVE_LENGTH.lowerRung : field * to) * cost(ITERATION, to);
  const rungs = rungsTo(degree);
  const climb = rungs.reduce(
    (sum, to, rung) =>
      sum + Math.min(mostPasses, plannedPasses(rung, rungs.length)) * (cost(PASS, to) + solve(to)),
    0,
  );
  const errors =
    (draw * drawCount(epochs, degree) + column * estimate.length) * degree * cost(ITERATION, degree);
  return {
    seconds: (cost(STREAMING, degree) + climb + errors) / threads,
    diskBytes: DISK.epoch * epochs + DISK.unknown * Unknowns.count(degree, estimate) + DISK.solutions,
  };
}
