import { InputError } from '../../../base/input-error.js';
import { checkKaulaFrom } from '../../../estimator/constraint.js';
import { followsLight } from '../../../estimator/empirical-kinds.js';
import type { Problem } from '../../../estimator/problem.js';
import type { BODY_OPTIONS } from '../../../options/body-options.js';
import { bodyOf } from '../../../physics/bodies/index.js';
import { loadSky } from './load-sky.js';
import { withDegree } from '../../../physics/field.js';
import { readModelFor } from './load-model.js';
import type { OptionValues } from '../../../options/declare.js';
import type { RUN_OPTIONS } from '../../../options/run-options.js';
import { MODEL_OPTIONS } from '../../../options/model-options.js';
import type { Warn } from '../../../formats/bytes.js';
import type { Manoeuvre } from '../../../operators/manoeuvres.js';
import type { MassHistory } from '../../../physics/forces/force.js';
import { LOVE_NUMBERS_BY_ORDER } from '../../../physics/forces/tides.js';

export type ProblemOptions = OptionValues<typeof MODEL_OPTIONS> &
  Partial<OptionValues<typeof BODY_OPTIONS>> &
  Pick<OptionValues<typeof RUN_OPTIONS>, 'observable'>;

/** The twins are alike, so one without a log has the other's masses. */
function massesOf(manoeuvres: readonly Manoeuvre[]): MassHistory[] | undefined {
  const [a, b] = [0, 1].map((craft) =>
    manoeuvres
      .flatMap(({ end, after }) => (after?.craft === craft ? { time: end, mass: after.mass } : []))
      .sort((one, other) => one.time - other.time),
  );
  return a.length + b.length === 0 ? undefined : [a.length > 0 ? a : b, b.length > 0 ? b : a];
}

/** Masses among the `manoeuvres` take the place of --mass. */
export async function loadProblem(
  options: ProblemOptions,
  warn: Warn,
  manoeuvres: readonly Manoeuvre[] = [],
): Promise<Problem> {
  // These shape the equations; the others say what to load, and how long to go on.
  const { prior: _prior, priorDegree: _degree, kernel: _kernel, passes: _passes, ...names } = MODEL_OPTIONS;
  const settings = Object.fromEntries(
    ([...Object.keys(names), 'observable', 'body'] as (keyof ProblemOptions)[]).map((name) => [
      name,
      options[name],
    ]),
  ) as Pick<ProblemOptions, keyof typeof names | 'observable' | 'body'>;
  const { forces, estimate, empirical, whiten, weights } = settings;
  if (!forces.includes('tides') && estimate.some((name) => name.startsWith('k'))) {
    throw new InputError('Love numbers are not determined without the tides: add tides to --forces');
  }
  if (estimate.includes('k2') && LOVE_NUMBERS_BY_ORDER.some((name) => estimate.includes(name)))
    throw new InputError(
      '--estimate k2 is one Love number for all orders: name it or k20, k21 and k22, not both',
    );
  const factor = empirical.find(followsLight);
  if (factor && !forces.includes('radiation'))
    throw new InputError(`--empirical ${factor} scales the radiation model: add radiation to --forces`);
  if (whiten && weights === 'fixed')
    throw new InputError('--whiten estimates the noise, so it needs --weights vce or height');
  checkKaulaFrom(settings, settings.degree);
  const sky = await loadSky(options, warn);
  const whole =
    options.prior === undefined
      ? bodyOf(options).defaultPrior()
      : await readModelFor({ settings: options, ...sky }, options.prior, warn, options.priorDegree);
  if (options.priorDegree !== undefined && options.priorDegree > whole.degree)
    warn(`--prior-degree is ${options.priorDegree}, but the prior ends at degree ${whole.degree}`);
  const masses = forces.includes('radiation') ? massesOf(manoeuvres) : undefined;
  if (masses && options.mass !== MODEL_OPTIONS.mass.default)
    warn('--mass is not used, since the manoeuvre log gives the mass');
  return {
    settings: masses ? { ...settings, masses } : settings,
    prior: {
      ...withDegree(whole, Math.min(whole.degree, options.priorDegree ?? Infinity)),
      // Solutions are copies of the prior, and what its file says of itself does not hold for them.
      frame: undefined,
      frameName: undefined,
      simulated: undefined,
    },
    ...sky,
  };
}
