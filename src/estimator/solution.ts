import type { Doubt } from '../base/doubt.js';
import { coefficientIndex, type GravityField, rescale, withDegree } from '../physics/field.js';
import { correctedSettings, parameterValues, type Problem } from './problem.js';
import type { FormalErrors } from './system/normal-system.js';
import type { Unknowns } from './unknowns.js';

export interface Estimate {
  readonly value: number;
  readonly sigma: number;
}

export interface Solution {
  /** The end of the last arc in it. */
  readonly time: number;
  readonly pass: number;
  readonly arcs: number;
  /** To the estimated degree, with formal errors. */
  readonly field: GravityField;
  /**
   * A few random fields whose covariance is the solution's: C, then S, at coefficientIndex. The RMS of any
   * functional over them estimates its formal error, correlations included.
   */
  readonly errorDraws: readonly Float32Array[];
  /** Set by the iterative solver, whose formal errors are estimates. */
  readonly iteration?: number;
  readonly sigma0: number;
  /** Whether Kaula's rule holds it. */
  readonly constrained: boolean;
  /** What `--estimate` named. */
  readonly parameters: Readonly<Record<string, Estimate>>;
  /** Of a final solution with `--hold-out`. */
  readonly holdOut?: HoldOut;
}

/** How well a solution predicts arcs that it has not seen. */
export interface HoldOut {
  readonly arcs: number;
  /** In the observable's SI unit, the medians of the arcs' RMS: of their residuals, and of what noise and errors promise. */
  readonly residual: number;
  readonly promised: number;
  /** The median of the arcs' own ratios of the two. */
  readonly ratio: number;
}

/** The unknown GM is the central term alone, so the other terms keep their products with GM. */
function withGm(field: GravityField, gm: number): GravityField {
  const scaled = rescale(field, { gm, radius: field.radius });
  return { ...scaled, c: scaled.c.with(0, 1) };
}

export function solutionOf(
  { prior, settings, name: modelName = 'ebbflow' }: Problem,
  unknowns: Unknowns,
  { correction, sigma0 }: { readonly correction: Float64Array; readonly sigma0: number },
  { sigmas, draws }: FormalErrors,
  about: Pick<Solution, 'time' | 'pass' | 'arcs' | 'constrained' | 'iteration'>,
): Solution {
  const values = parameterValues({ prior, settings: correctedSettings(settings, unknowns, correction) });
  const atPriorScale = {
    ...unknowns.toCoefficients(correction, withDegree(prior, unknowns.degree)),
    errors: unknowns.toCoefficients(sigmas),
  };
  const field = unknowns.parameters.includes('gm') ? withGm(atPriorScale, values.gm) : atPriorScale;
  return {
    ...about,
    field: {
      ...field,
      name: modelName,
      doubts: undefined,
      // Without the tides in the model, their mean stays in the coefficients.
      tideSystem: settings.forces.includes('tides') ? 'tide_free' : 'zero_tide',
    },
    errorDraws: Array.from({ length: draws.columns }, (_, j) => {
      const { c, s } = unknowns.toCoefficients(
        sigmas.map((__, i) => sigma0 * draws.data[i * draws.stride + j]),
      );
      const draw = new Float32Array(2 * c.length);
      draw.set(c);
      draw.set(s, c.length);
      return draw;
    }),
    sigma0,
    parameters: Object.fromEntries(
      unknowns.parameters.map((name) => [
        name,
        { value: values[name], sigma: unknowns.parameter(sigmas, name) },
      ]),
    ),
  };
}

export const withDoubts = (solution: Solution, doubts: readonly Doubt[]): Solution => ({
  ...solution,
  field: { ...solution.field, doubts: [...(solution.field.doubts ?? []), ...doubts] },
});

/** Without its degrees above `degree`. */
export function solutionToDegree(solution: Solution, degree: number): Solution {
  if (degree >= solution.field.degree) return solution;
  const count = coefficientIndex(degree + 1, 0);
  const errorDraws = solution.errorDraws.map((draw) =>
    draw.slice(0, 2 * count).map((value, i) => (i < count ? value : draw[draw.length / 2 + i - count])),
  );
  return { ...solution, field: withDegree(solution.field, degree), errorDraws };
}

/** About as many as it takes in a store or a message. */
export const bytesOf = ({ field, errorDraws }: Solution): number =>
  (field.errors ? 4 : 2) * field.c.byteLength + errorDraws.reduce((sum, draw) => sum + draw.byteLength, 0);
