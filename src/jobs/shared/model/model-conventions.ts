// A model's frame and tide system against those of a run.
import { doubt, type Warn } from '../../../formats/bytes.js';
import type { EstimatorSettings } from '../../../estimator/problem.js';
import type { SkyData } from '../../../physics/bodies/body.js';
import { bodyOf } from '../../../physics/bodies/index.js';
import { coefficientIndex, type GravityField, tideSystemWith, withDegree } from '../../../physics/field.js';

export interface RunConventions extends SkyData {
  readonly settings: Pick<EstimatorSettings, 'body' | 'forces' | 'k2'>;
}

/** Warns of what is at odds, and gives the model in the run's tide system where it can. */
export function inRunConventions(
  path: string,
  field: GravityField,
  { settings, kernels }: RunConventions,
  warn: Warn,
): GravityField {
  const body = bodyOf(settings);
  const frames = body.frameDoubt(field, { kernels });
  if (frames !== undefined) doubt(warn, `${path}: ${frames}; it is used as it is`);

  const given = field.tideSystem;
  const wanted = tideSystemWith(settings.forces);
  if (given === undefined || given === 'unknown' || given === wanted || field.degree < 2) return field;
  const odds = `${path}: its tide system is ${given}, but a run ${wanted === 'tide_free' ? 'with' : 'without'} tides is ${wanted}`;
  // Without tides the run has no Love number to convert with.
  if (given !== 'zero_tide') {
    // No doubt follows, since C20 and C22 are estimated.
    warn(`${odds}; it is used as it is`);
    return field;
  }
  const { c20, c22 } = body.permanentTide(field, settings.k2);
  const converted = { ...withDegree(field, field.degree), tideSystem: wanted };
  converted.c[coefficientIndex(2, 0)] -= c20;
  converted.c[coefficientIndex(2, 2)] -= c22;
  warn(
    `${odds}; the permanent tide for k2 = ${settings.k2} is taken out of C20${c22 === 0 ? '' : ' and C22'}`,
  );
  return converted;
}
