// A twin is a random field whose simulated records are solved beside the real ones, by the same steps. Its error is known,
// and is a draw of the real solution's. What the steps have not reached keeps the size of the prior's error, so an early
// stop makes the estimate larger.
import { Random } from '../../../base/random.js';
import { less } from '../../../linalg/matrix.js';
import {
  coefficientIndex,
  type Coefficients,
  MAX_FIELD_DEGREE,
  zeroCoefficients,
} from '../../../physics/field.js';
import { priorSigma } from '../../constraint.js';
import type { EstimatorSettings, Problem } from '../../problem.js';
import type { Unknowns } from '../../unknowns.js';
import { DegreeBands } from './degree-bands.js';

/** Epochs times degree times twins: what they may cost. */
const BUDGET = 2e7;
export const TWINS = { least: 1, most: 24 } as const;
/** How many are wanted up to a degree. Among few unknowns a few weak directions make most of the error, and a few twins would miss its size. */
const WANTED = [
  { degree: 6, twins: TWINS.most },
  { degree: 30, twins: 12 },
  { degree: Infinity, twins: 4 },
] as const;
/** The omitted field is drawn for this fraction of the degree beyond it, and at least so many degrees. */
const BEYOND = { fraction: 0.3, least: 20 } as const;
/** A twin's amplitude stays within these multiples of the prior's sigmas, and changes only by more than this |ln|. */
const AMPLITUDE = { least: 0.2, most: 100, change: 0.1 } as const;
/** A band is made rougher still if the real correction there has so many times the amplitude of the twins'. */
const WRONG_PRIOR = 3;

export function twinCount(epochs: number, { degree, errorDraws = Infinity }: EstimatorSettings): number {
  const wanted = WANTED.find((one) => degree <= one.degree)!.twins;
  return Math.min(errorDraws, wanted, Math.max(TWINS.least, Math.floor(BUDGET / (epochs * degree))));
}

export const omittedDegree = (degree: number): number =>
  Math.min(MAX_FIELD_DEGREE, degree + Math.max(BEYOND.least, Math.round(BEYOND.fraction * degree)));

/** The degrees `from` one to another, each coefficient with the sigma that the prior's is taken to have. */
export function randomField(
  { settings, prior }: Problem,
  seed: number,
  from: number,
  degree: number,
): Coefficients {
  const field = zeroCoefficients(degree);
  const sigma = priorSigma(settings, prior.degree, 'expected');
  const random = new Random(seed, `twin from degree ${from}`);
  for (let n = from; n <= degree; n++) {
    for (let m = 0, at = coefficientIndex(n, 0); m <= n; m++, at++) {
      field.c[at] = sigma(n) * random.normal();
      field.s[at] = m === 0 ? 0 : sigma(n) * random.normal();
    }
  }
  return field;
}

/** Plain data. The true fields are drawn again. */
export interface SavedTwins {
  /** Each twin's solution, as a correction to the prior. */
  readonly estimates: readonly Float64Array[];
  /** By degree: of the true corrections, relative to the prior's sigmas. */
  readonly amplitudes: Float64Array;
}

export class Twins {
  readonly bands: DegreeBands;
  /** Solves change them in place. */
  readonly estimates: readonly Float64Array[];
  /** The parameters have their a-priori values. */
  readonly truths: readonly Float64Array[];
  private readonly amplitudes: Float64Array;

  /** `start` is their number, if they begin at the prior. */
  constructor(
    private readonly problem: Problem,
    private readonly unknowns: Unknowns,
    start: number | SavedTwins,
  ) {
    const isNew = typeof start === 'number';
    this.bands = new DegreeBands(unknowns);
    this.amplitudes = isNew ? new Float64Array(unknowns.degree + 1).fill(1) : start.amplitudes.slice();
    this.estimates = isNew
      ? Array.from({ length: start }, () => new Float64Array(unknowns.size))
      : start.estimates.map((estimate) => estimate.slice());
    this.truths = this.estimates.map((_, twin) =>
      this.scaled(
        unknowns.fromCoefficients(randomField(problem, twin, 2, unknowns.degree), []),
        this.amplitudes,
      ),
    );
  }

  get count(): number {
    return this.estimates.length;
  }

  errors(): Float64Array[] {
    return this.estimates.map((estimate, twin) => less(estimate, this.truths[twin]));
  }

  /** By band of degrees: the mean over the twins of their errors' sum of squares. */
  errorSquares(): Float64Array {
    return this.bands.meanSquares(this.errors());
  }

  /** A twin's field above a degree, with the prior's sigmas. */
  omitted(twin: number, above: number): Coefficients {
    return randomField(this.problem, twin, above + 1, omittedDegree(above));
  }

  /** Relative to the prior's sigmas, as the upper half of the degrees show it. A small one says little of the lowest. */
  useAmplitude(amplitude: number): void {
    const { amplitudes, unknowns } = this;
    const atDegree = (top: number, n: number): number =>
      top >= 1 ? top : top ** Math.min(1, (2 * n) / unknowns.degree);
    const wanted = Math.max(AMPLITUDE.least, amplitude);
    this.rescale(amplitudes.map((_, n) => atDegree(wanted, n) / atDegree(amplitudes.at(-1)!, n)));
  }

  /** A prior that is far worse in some degrees than it should be shows in a correction that is far larger than the twins'. */
  matchWrongPrior(correction: Float64Array): void {
    const { bands } = this;
    const [real, own] = [bands.meanSquares([correction]), bands.meanSquares(this.estimates)];
    const logs = real.map((squares, band) =>
      squares > WRONG_PRIOR ** 2 * own[band] ? Math.log(squares / own[band]) / 2 : 0,
    );
    this.rescale(bands.byDegree(logs).map(Math.exp));
  }

  save(): SavedTwins {
    return { estimates: this.estimates.map((one) => one.slice()), amplitudes: this.amplitudes.slice() };
  }

  /** Their solutions are linear in their fields, and so scale along. */
  private rescale(byDegree: Float64Array): void {
    const { amplitudes } = this;
    const factors = byDegree.map((factor, n) => Math.min(factor, AMPLITUDE.most / amplitudes[n]));
    if (!factors.some((factor) => Math.abs(Math.log(factor)) > AMPLITUDE.change)) return;
    factors.forEach((factor, n) => (amplitudes[n] *= factor));
    for (const field of [...this.truths, ...this.estimates]) this.scaled(field, factors);
  }

  /** In place. */
  private scaled(values: Float64Array, byDegree: Float64Array): Float64Array {
    this.unknowns.coefficients.forEach(({ n }, i) => (values[i] *= byDegree[n]));
    return values;
  }
}
