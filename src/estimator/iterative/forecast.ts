// What a run of the iterative solver will take, before it has begun. The rates are those of docs/performance.md.
import { surfacePeriod } from '../../physics/bodies/facts.js';
import { bodyOf } from '../../physics/bodies/index.js';
import { empiricalCount } from '../empirical-kinds.js';
import type { EstimatorSettings } from '../problem.js';
import { Unknowns } from '../unknowns.js';
import { areSparse } from './aliasing.js';
import { drawCount } from './formal-errors.js';
import { solvesToGo } from './plan.js';
import { rungsTo } from './rungs.js';

/**
 * Seconds of processor time: for each epoch, for each epoch and degree, for each epoch and empirical unknown, and for each of
 * the field's unknowns.
 */
type Rates = Readonly<Record<'epoch' | 'degree' | 'empirical' | 'unknown', number>>;
const STREAMING: Rates = { epoch: 3e-4, degree: 0, empirical: 5e-6, unknown: 0 };
const PASS: Rates = { epoch: 6e-5, degree: 0, empirical: 6e-6, unknown: 6e-4 };
const ITERATION: Rates = { epoch: 1e-6, degree: 3.8e-9, empirical: 2e-8, unknown: 7e-6 };
/** On sparse tracks the solves take so many times their usual iterations. */
const SPARSE_STRETCH = 3;
/** Bytes: of the arc log, of the last solutions and checkpoints, and of the older solutions that the store keeps. */
const DISK = { epoch: 80, unknown: 400, solutions: 250e6 } as const;

export interface Forecast {
  readonly seconds: number;
  readonly diskBytes: number;
}

export interface Extent {
  readonly epochs: number;
  /** From the first to the last. */
  readonly seconds: number;
}

/** An orbit crosses the equator twice, and a low one takes little longer than one at the surface. */
function tracksIn(seconds: number, settings: EstimatorSettings): number {
  return (2 * seconds) / surfacePeriod(bodyOf(settings));
}

/** `mostPasses` is the limit on a rung. */
export function forecast(
  settings: EstimatorSettings,
  { epochs, seconds }: Extent,
  threads: number,
  mostPasses: number = Infinity,
): Forecast {
  const { degree, estimate } = settings;
  const cost = (rates: Rates, to: number): number =>
    epochs * (rates.epoch + rates.degree * to + rates.empirical * empiricalCount(settings.empirical)) +
    rates.unknown * Unknowns.count(to, estimate);
  const stretch = areSparse(tracksIn(seconds, settings), degree) ? SPARSE_STRETCH : 1;
  const course = {
    rungs: rungsTo(degree),
    mostPasses,
    draws: drawCount(epochs, settings),
    columns: estimate.length,
  };
  const ladder = solvesToGo(course).reduce(
    (sum, solve) =>
      sum +
      (solve.followsPass ? cost(PASS, solve.degree) : 0) +
      stretch * solve.iterations * cost(ITERATION, solve.degree),
    0,
  );
  return {
    seconds: (cost(STREAMING, degree) + ladder) / threads,
    diskBytes: DISK.epoch * epochs + DISK.unknown * Unknowns.count(degree, estimate) + DISK.solutions,
  };
}
