import { type Coefficients, coefficientIndex, zeroCoefficients } from '../physics/field.js';
import { lowestDegree } from '../physics/partials.js';

/** In the order of the unknowns. All but the last are forces. */
export const PARAMETER_NAMES = ['gm', 'k2', 'k20', 'k21', 'k22', 'k3', 'time-bias'] as const;
export type ParameterName = (typeof PARAMETER_NAMES)[number];

export interface CoefficientUnknown {
  readonly kind: 'c' | 's';
  readonly n: number;
  readonly m: number;
}

/** The coefficients of equations 5.9 and 5.10, but order by order as GravityPartials yields them, then the parameters. */
export class Unknowns {
  readonly coefficients: CoefficientUnknown[] = [];

  constructor(
    readonly degree: number,
    readonly parameters: readonly ParameterName[] = [],
  ) {
    for (let m = 0; m <= degree; m++) {
      for (const kind of m === 0 ? (['c'] as const) : (['c', 's'] as const)) {
        for (let n = lowestDegree(m); n <= degree; n++) this.coefficients.push({ kind, n, m });
      }
    }
  }

  static count(degree: number, parameters: readonly ParameterName[]): number {
    return (degree + 1) ** 2 - 4 + parameters.length;
  }

  get size(): number {
    return Unknowns.count(this.degree, this.parameters);
  }

  name(index: number): string {
    if (index >= this.coefficients.length) return this.parameters[index - this.coefficients.length];
    const { kind, n, m } = this.coefficients[index];
    return `${kind.toUpperCase()}(${n},${m})`;
  }

  /** Adds the coefficients in `values` to `target`. */
  toCoefficients<T extends Coefficients>(values: ArrayLike<number>, target: T): T;
  toCoefficients(values: ArrayLike<number>): Coefficients;
  toCoefficients(
    values: ArrayLike<number>,
    target: Coefficients = zeroCoefficients(this.degree),
  ): Coefficients {
    const { c, s } = target;
    for (let m = 0, i = 0; m <= this.degree; m++)
      for (const part of m === 0 ? [c] : [c, s])
        for (let n = lowestDegree(m); n <= this.degree; n++) part[coefficientIndex(n, m)] += values[i++];
    return target;
  }

  fromCoefficients(source: Coefficients, parameters: ArrayLike<number>): Float64Array {
    const values = new Float64Array(this.size);
    const { c, s } = source;
    for (let m = 0, i = 0; m <= this.degree; m++)
      for (const part of m === 0 ? [c] : [c, s])
        for (let n = lowestDegree(m); n <= this.degree; n++) values[i++] = part[coefficientIndex(n, m)] ?? 0;
    values.set(parameters, this.coefficients.length);
    return values;
  }

  /** The values of other unknowns with the same parameters, with zeros for the degrees that those lack. */
  lifted(values: Float64Array, from: Unknowns): Float64Array {
    return this.fromCoefficients(from.toCoefficients(values), values.subarray(from.coefficients.length));
  }

  /** 0 for a parameter that is not estimated. */
  parameter(values: Float64Array, name: ParameterName): number {
    const index = this.parameters.indexOf(name);
    return index < 0 ? 0 : values[this.coefficients.length + index];
  }
}
