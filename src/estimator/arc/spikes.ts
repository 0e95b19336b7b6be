// Data snooping: single records that stand out from their neighbours. The thesis has only the step limits of its section 6.2.
import { robustSigma } from '../../base/statistics.js';

/** In local sigmas. White noise passes it less than once in a million epochs, the scale's own error included. */
const SPIKE_LIMIT = 7;
/** In local sigmas: a residual that is worth a fit without it. */
const SUSPECT = 3.5;
/** Rounding has long tails, so spikes are measured against at least this many times the noise floor. */
export const SPIKE_FLOOR = 10;
/** Epochs to a block of the local scale. */
const BLOCK = 24;
/** An arc with more is noisy rather than spiked, and is left to its weight. */
const MAX_SPIKE_FRACTION = 0.05;
/** With fewer degrees of freedom the residuals say nothing reliable. */
export const MIN_FREEDOM = 10;

export interface Spike {
  /** The epoch's index in its arc. */
  readonly epoch: number;
  /** In local sigmas. */
  readonly size: number;
}

/** A fit of an arc's ranging, from which records can be taken. */
export interface SpikeTest {
  freedom(): number;
  /** By epoch, the test statistic, in which noise has its sigma. NaN where there is no test. */
  sizes(): Float64Array;
  /** Where a spike drags the fit, and so the local sigma, with it: its size and all others' in a fit without it. */
  tryWithout?(epoch: number): { size: number; sizes: Float64Array };
  drop(epoch: number): void;
}

/** By epoch: the largest of its block's and the neighbouring blocks' scales, so that the onset of a noisy spell is no spike. */
function localSigmas(sizes: Float64Array, floor: number, ceiling: number): Float64Array {
  const blocks = Math.max(1, Math.floor(sizes.length / BLOCK));
  const own = Array.from({ length: blocks }, (_, b) => {
    const tested = sizes
      .subarray(b * BLOCK, b === blocks - 1 ? undefined : (b + 1) * BLOCK)
      .filter((size) => size >= 0);
    return tested.length === 0 ? floor : robustSigma(tested);
  });
  const widest = own.map((_, b) =>
    Math.min(ceiling, Math.max(floor, ...own.slice(Math.max(0, b - 1), b + 2))),
  );
  return sizes.map((_, epoch) => widest[Math.min(Math.floor(epoch / BLOCK), blocks - 1)]);
}

/** The largest first, because each spreads into its neighbours' residuals. Local sigmas stay within the two bounds. */
export function dropSpikes(test: SpikeTest, floor: number, ceiling: number = Infinity): Spike[] {
  const spikes: Spike[] = [];
  const limit = test.tryWithout ? SUSPECT : SPIKE_LIMIT;
  while (test.freedom() >= MIN_FREEDOM) {
    const sizes = test.sizes();
    if (spikes.length >= MAX_SPIKE_FRACTION * sizes.length) break;
    const sigmas = localSigmas(sizes, floor, ceiling);
    const epoch = sizes.reduce(
      (worst, size, i) => (size > limit * sigmas[i] && (worst < 0 || size > sizes[worst]) ? i : worst),
      -1,
    );
    if (epoch < 0) break;
    const trial = test.tryWithout?.(epoch);
    const size = trial
      ? trial.size / localSigmas(trial.sizes, floor, ceiling)[epoch]
      : sizes[epoch] / sigmas[epoch];
    if (!(size > SPIKE_LIMIT)) break;
    test.drop(epoch);
    spikes.push({ epoch, size });
  }
  return spikes.sort((a, b) => a.epoch - b.epoch);
}
