// Spherical harmonic coefficients: 4π-normalised, without the Condon-Shortley phase, stored at
// coefficientIndex(n, m). V = GM/R Σ (R/r)ⁿ⁺¹ P̄nm(sin φ) (C cos mλ + S sin mλ).

import type { Doubt } from '../base/doubt.js';

/** Not far beyond this, sectorial Legendre functions that count would underflow. */
export const MAX_FIELD_DEGREE = 1500;

export interface Coefficients {
  readonly degree: number;
  readonly c: Float64Array;
  readonly s: Float64Array;
}

export interface GravityField extends Coefficients {
  readonly name: string;
  /** m³/s² */
  readonly gm: number;
  /** m */
  readonly radius: number;
  /** Standard deviations of the coefficients. */
  readonly errors?: Coefficients;
  /** As ICGEM spells it, such as `tide_free`. */
  readonly tideSystem?: string;
  /** What its file says of its axes: whether they are the mean-Earth ones, and of which JPL ephemeris. */
  readonly frame?: { readonly meanEarth: boolean; readonly de?: number };
  /** The words of its file's `frame` line. */
  readonly frameName?: string;
  /** Whether its file says that it comes from simulated data. */
  readonly simulated?: boolean;
  /** Those of the run that made it. A live solution has not been judged, and a sound final one has an empty list. */
  readonly doubts?: readonly Doubt[];
}

/** Tides among the forces hold the permanent tide. Without them the field holds it. */
export const tideSystemWith = (forces: readonly string[]): string =>
  forces.includes('tides') ? 'tide_free' : 'zero_tide';

export const coefficientIndex = (n: number, m: number): number => (n * (n + 1)) / 2 + m;

export function zeroCoefficients(degree: number): Coefficients {
  const count = coefficientIndex(degree + 1, 0);
  return { degree, c: new Float64Array(count), s: new Float64Array(count) };
}

/** A copy to `degree`, cut or filled with zeros, each degree n multiplied by `factor(n)`. */
export function scaleDegrees(
  source: Coefficients,
  degree: number,
  factor: (n: number) => number,
): Coefficients {
  const result = zeroCoefficients(degree);
  for (let n = 0; n <= Math.min(degree, source.degree); n++) {
    const scale = factor(n);
    for (let i = coefficientIndex(n, 0); i <= coefficientIndex(n, n); i++) {
      result.c[i] = scale * source.c[i];
      result.s[i] = scale * source.s[i];
    }
  }
  return result;
}

function scaleField(field: GravityField, degree: number, factor: (n: number) => number): GravityField {
  const errors = field.errors && scaleDegrees(field.errors, degree, factor);
  return { ...field, ...scaleDegrees(field, degree, factor), errors };
}

/** A copy, cut or filled with zeros to `degree`. */
export function withDegree(field: GravityField, degree: number): GravityField {
  return scaleField(field, degree, () => 1);
}

/** The same potential, written for another GM and radius. */
export function rescale(
  field: GravityField,
  { gm, radius }: Pick<GravityField, 'gm' | 'radius'>,
): GravityField {
  const factor = (n: number): number => (field.gm / gm) * (field.radius / radius) ** n;
  return { ...scaleField(field, field.degree, factor), gm, radius };
}

/** a − b, for the GM and radius of a, to the lower of the two degrees. */
export function difference(a: GravityField, b: GravityField): GravityField {
  const { degree, c, s } = rescale(withDegree({ ...b, errors: undefined }, Math.min(a.degree, b.degree)), a);
  return {
    name: `${a.name} - ${b.name}`,
    gm: a.gm,
    radius: a.radius,
    degree,
    c: c.map((value, i) => a.c[i] - value),
    s: s.map((value, i) => a.s[i] - value),
  };
}

/** A tide-free field of GM and degree 2 alone. */
export function degreeTwoField(
  { gm, radius }: Pick<GravityField, 'gm' | 'radius'>,
  c20: number,
  c22: number,
): GravityField {
  const coefficients = zeroCoefficients(2);
  coefficients.c[0] = 1;
  coefficients.c[coefficientIndex(2, 0)] = c20;
  coefficients.c[coefficientIndex(2, 2)] = c22;
  return { name: 'GM and degree 2', gm, radius, tideSystem: 'tide_free', ...coefficients };
}
