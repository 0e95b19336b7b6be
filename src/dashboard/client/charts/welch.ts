import FFT from 'fft.js';

const LONGEST_PIECE = 256;
const SHORTEST_PIECE = 16;

export interface AmplitudeSpectrum {
  /** Hz, without zero. */
  readonly frequency: number[];
  /** One-sided, in the values' unit per √Hz. */
  readonly density: number[];
  readonly pieces: number;
}

/** Where half-overlapping pieces without a NaN start. */
function pieceStarts(values: ArrayLike<number>, length: number): number[] {
  const starts: number[] = [];
  for (let start = 0, i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) start = i + 1;
    else if (i + 1 - start === length) {
      starts.push(start);
      start += length / 2;
    }
  }
  return starts;
}

/**
 * Welch's amplitude spectral density with a Hann window, of values `step` seconds apart. Pieces leave gaps out, and
 * are as long as gives at least two of them. Undefined if there are too few values.
 */
export function welch(values: ArrayLike<number>, step: number): AmplitudeSpectrum | undefined {
  let length = LONGEST_PIECE;
  while (length > SHORTEST_PIECE && pieceStarts(values, length).length < 2) length /= 2;
  const starts = pieceStarts(values, length);
  if (starts.length === 0) return undefined;
  const fft = new FFT(length);
  const window = Array.from({ length }, (_, i) => Math.sin((Math.PI * i) / length) ** 2);
  const scale = (2 * step) / window.reduce((sum, weight) => sum + weight * weight, 0) / starts.length;
  const power = new Float64Array(length / 2 - 1);
  const transform = new Float64Array(2 * length);
  for (const start of starts) {
    const piece = window.map((_, i) => values[start + i]);
    const mean = piece.reduce((sum, value) => sum + value) / length;
    fft.realTransform(
      transform,
      piece.map((value, i) => (value - mean) * window[i]),
    );
    for (let k = 1; k <= power.length; k++)
      power[k - 1] += scale * (transform[2 * k] ** 2 + transform[2 * k + 1] ** 2);
  }
  return {
    frequency: Array.from(power, (_, i) => (i + 1) / (length * step)),
    density: Array.from(power, Math.sqrt),
    pieces: starts.length,
  };
}

/** For records that still hold the orbit's motion, which would leak over their noise: it differences them twice first. */
export function whitenedWelch(values: Float64Array, step: number): AmplitudeSpectrum | undefined {
  const spectrum = welch(
    values.subarray(2).map((value, i) => value - 2 * values[i + 1] + values[i]),
    step,
  );
  const gain = (i: number): number => (2 * Math.sin(Math.PI * spectrum!.frequency[i] * step)) ** 2;
  return spectrum && { ...spectrum, density: spectrum.density.map((value, i) => value / gain(i)) };
}
