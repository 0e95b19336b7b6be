import { InputError } from '../base/input-error.js';
import type { Problem } from '../estimator/problem.js';
import { readGravityModel } from '../formats/gravity-model.js';
import { readKernels } from '../formats/spice.js';
import { BODIES, MOON_GM, MOON_RADIUS } from '../moon/constants.js';
import { degreeTwoMoon, type GravityField, withDegree } from '../moon/field.js';
import type { OptionValues } from './options.js';
import type { INPUT_OPTIONS, MODEL_OPTIONS } from './run-options.js';
import { warn } from './terminal.js';

export type ProblemOptions = OptionValues<typeof MODEL_OPTIONS> &
  Pick<OptionValues<typeof INPUT_OPTIONS>, 'observable'>;

/** Models of the Moon differ far less than this in GM and radius. */
const LUNAR_TOLERANCE = 0.05;

export async function readLunarModel(path: string): Promise<GravityField> {
  const field = await readGravityModel(path, warn);
  const { gm, radius } = field;
  if (Math.abs(gm / MOON_GM - 1) > LUNAR_TOLERANCE || Math.abs(radius / MOON_RADIUS - 1) > LUNAR_TOLERANCE) {
    const likeness =
      Math.abs(gm / BODIES.Earth.gm - 1) < LUNAR_TOLERANCE ? 'a model of the Earth, not' : 'not a model';
    throw InputError.at(
      path,
      undefined,
      `${likeness} of the Moon: its GM is ${gm.toExponential(4)} m³/s² and its radius ${radius} m`,
    );
  }
  return field;
}

export async function loadProblem(options: ProblemOptions): Promise<Problem> {
  const {
    degree,
    estimate,
    observable,
    sigmaPosition,
    sigmaRanging,
    weights,
    kaula,
    forces,
    k2,
    k3,
    gradientDegree,
  } = options;
  if (!forces.includes('tides') && (estimate.includes('k2') || estimate.includes('k3'))) {
    throw new InputError('Love numbers are not determined without the tides: add tides to --forces');
  }
  const whole = options.prior === undefined ? degreeTwoMoon() : await readLunarModel(options.prior);
  if (options.priorDegree !== undefined && options.priorDegree > whole.degree)
    warn(`--prior-degree is ${options.priorDegree}, but the prior ends at degree ${whole.degree}`);
  return {
    settings: {
      degree,
      estimate,
      observable,
      sigmaPosition,
      sigmaRanging,
      weights,
      kaula,
      forces,
      k2,
      k3,
      gradientDegree,
    },
    prior: withDegree(whole, Math.min(whole.degree, options.priorDegree ?? Infinity)),
    kernels: await readKernels(options.kernel),
  };
}
