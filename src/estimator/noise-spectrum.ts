// The colour of the ranging noise: its power by frequency band, estimated from residuals. The thesis takes it for white.
import FFT from 'fft.js';
import { addScaled, dot } from '../linalg/matrix.js';

/** Hz. An hour resolves no finer than this under a taper; higher up, bands are a fraction of their frequency wide. */
const NARROWEST_BAND = 4e-4;
const BAND_FRACTION = 0.18;
/** The fewest points of the grid on which a spectrum becomes a covariance */
const GRID = 8192;
/** So many frequencies' worth of doubt keeps a band that the fit absorbs from running off. */
const DOUBT = 2;
/** A band has settled within this |ln| of its model, and so many of its estimate's sigmas. */
const SETTLED = { change: 0.2, sigmas: 4 } as const;
/** Of the weakest band to the strongest. A wider span would be lost in the rounding of the whitening. */
const WEAKEST = 1e-10;

/** For arcs of one sampling. The mean power is 1, so an arc's sigma is its noise's RMS. */
export interface NoiseShape {
  readonly step: number;
  readonly power: Float64Array;
}

/** By band: the power of whitened residuals, and what white noise would have left after the same fit. */
export interface SpectrumSums {
  readonly step: number;
  readonly observed: Float64Array;
  readonly expected: Float64Array;
}

/** In cycles a sample, from 0 to past the highest. */
function bandEdges(step: number): number[] {
  const edges = [0];
  for (let edge = 0; edge < 0.5; edges.push(edge))
    edge += Math.max(NARROWEST_BAND * step, BAND_FRACTION * edge);
  return edges;
}

const powerOfTwo = (least: number): number => 2 ** Math.ceil(Math.log2(least));

/**
 * `residuals` are whitened, and in units of their sigma. `absorbed` are the directions that the fit took out of
 * them, each as long as the fraction that it took: they are the band-wise partial redundancies.
 */
export function spectrumSums(
  step: number,
  residuals: Float64Array,
  absorbed: readonly Float64Array[],
): SpectrumSums {
  const count = residuals.length;
  const size = powerOfTwo(2 * count);
  const fft = new FFT(size);
  const taper = residuals.map((_, i) => Math.sin((Math.PI * (i + 0.5)) / count) ** 2);
  const edges = bandEdges(step);
  const [padded, spectrum] = [new Float64Array(size), new Float64Array(2 * size)];
  const [observed, expected] = [0, 1].map(() => new Float64Array(edges.length - 1));

  function addByBand(target: Float64Array, power: (bin: number) => number): void {
    for (let bin = 0, band = 0; bin < size / 2; bin++) {
      while (bin / size >= edges[band + 1]) band++;
      target[band] += (power(bin) * count) / size;
    }
  }
  function addPeriodogram(target: Float64Array, sign: number, series: Float64Array): void {
    for (let i = 0; i < count; i++) padded[i] = taper[i] * series[i];
    fft.realTransform(spectrum, padded);
    const scale = sign / dot(taper, taper);
    addByBand(target, (bin) => scale * (spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2));
  }

  addPeriodogram(observed, 1, residuals);
  addByBand(expected, () => 1);
  for (const direction of absorbed) addPeriodogram(expected, -1, direction);
  return { step, observed, expected };
}

/** Adds an arc's sums to those of its sampling. */
export function addSpectrum(totals: SpectrumSums[], sums: SpectrumSums): void {
  const total = totals.find(({ step }) => step === sums.step);
  if (!total) return void totals.push(sums);
  addScaled(total.observed, 1, sums.observed);
  addScaled(total.expected, 1, sums.expected);
}

/** The first `count` lags. Between the middles of the bands the power's logarithm is linear. */
export function autocovariance({ step, power }: NoiseShape, count: number): Float64Array {
  const size = Math.max(GRID, powerOfTwo(4 * count));
  const edges = bandEdges(step);
  const middles = power.map((_, band) => (edges[band] + edges[band + 1]) / 2);
  const density = new Float64Array(size);
  for (let bin = 0, band = 0; bin <= size / 2; bin++) {
    while (band < power.length - 2 && bin / size > middles[band + 1]) band++;
    const fraction = Math.max(
      0,
      Math.min(1, (bin / size - middles[band]) / (middles[band + 1] - middles[band])),
    );
    density[bin] = density[(size - bin) % size] = power[band] ** (1 - fraction) * power[band + 1] ** fraction;
  }
  const transformed = new Float64Array(2 * size);
  new FFT(size).realTransform(transformed, density);
  return Float64Array.from({ length: count }, (_, lag) => transformed[2 * lag] / size);
}

const ratioOf = ({ observed, expected }: SpectrumSums): Float64Array =>
  observed.map((value, band) => (value + DOUBT) / (Math.max(0, expected[band]) + DOUBT));

/** Whether the residuals are white, as far as their number can tell. */
export function isWhite(sums: SpectrumSums): boolean {
  return ratioOf(sums).every(
    (ratio, band) =>
      Math.abs(Math.log(ratio)) <
      SETTLED.change + SETTLED.sigmas / Math.sqrt(Math.max(0, sums.expected[band]) + DOUBT),
  );
}

/** The shape that would have made the residuals white, and the factor by which that changes the arcs' sigmas. */
export function reshape(
  before: NoiseShape | undefined,
  sums: SpectrumSums,
): { shape: NoiseShape; sigmaFactor: number } {
  const { step } = sums;
  const raw = ratioOf(sums).map((ratio, band) => ratio * (before?.power[band] ?? 1));
  const power = raw.map((value) => Math.max(value, WEAKEST * Math.max(...raw)));
  const [variance] = autocovariance({ step, power }, 1);
  return { shape: { step, power: power.map((value) => value / variance) }, sigmaFactor: Math.sqrt(variance) };
}
