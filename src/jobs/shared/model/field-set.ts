// A model with what it is set against: a second model and the relief.
import { InputError } from '../../../base/input-error.js';
import type { Warn } from '../../../formats/bytes.js';
import { describeScale, isNear } from '../../../formats/model-scale.js';
import type { TopographyOptions } from '../../../options/topography-options.js';
import { inFrame } from '../../../physics/bodies/lunar-frames.js';
import { MOON } from '../../../physics/bodies/moon.js';
import { type GravityField, MAX_FIELD_DEGREE, rescale } from '../../../physics/field.js';
import type { Relief } from '../../../physics/relief/relief.js';
import { bodyOfModel } from './load-model.js';
import { readModelOrRun } from './load-run.js';
import { frameOfModel, loadRelief } from './load-relief.js';

export interface Companions {
  readonly reference?: GravityField;
  /** In the axes of the field. */
  readonly relief?: Relief;
}

export interface FieldSet extends Companions {
  readonly field: GravityField;
  /** Of the field's errors, where it is a run's. */
  readonly errorDraws?: readonly Float32Array[];
}

/** A second model in the GM, radius and axes of the first. */
export function conformed(reference: GravityField, field: GravityField): GravityField {
  if (!isNear(reference.gm, field.gm) || !isNear(reference.radius, field.radius))
    throw new InputError(
      `${reference.name} is of another body than ${field.name}: ${describeScale(reference)}`,
    );
  const scaled = rescale(reference, field);
  return bodyOfModel(field) === MOON ? inFrame(scaled, frameOfModel(reference), frameOfModel(field)) : scaled;
}

/** The band of degrees, cut to where the shortest of these series ends. */
export function bandWithin(
  { minDegree, degree = MAX_FIELD_DEGREE }: { readonly minDegree: number; readonly degree?: number },
  ...series: readonly GravityField[]
): { minDegree: number; maxDegree: number } {
  if (minDegree > degree) throw new InputError(`--min-degree ${minDegree} is above --degree ${degree}`);
  const short = series.find((one) => one.degree < minDegree);
  if (short)
    throw new InputError(
      `${short.name} ends at degree ${short.degree}, and the lowest degree asked for is ${minDegree}`,
    );
  return { minDegree, maxDegree: Math.min(degree, ...series.map((one) => one.degree)) };
}

export async function loadFieldSet(
  path: string,
  options: TopographyOptions & { readonly degree?: number; readonly reference?: string },
  warn: Warn,
): Promise<FieldSet> {
  const { degree } = options;
  const { field, degree: last, errorDraws } = await readModelOrRun(path, warn, degree ?? MAX_FIELD_DEGREE);
  if (degree === undefined && last > field.degree)
    warn(`${path}: goes to degree ${last}, and is used to the limit of ${field.degree}`);
  if (degree !== undefined && degree > last)
    warn(`${path}: ends at degree ${last}, below --degree ${degree}`);
  const reference =
    options.reference === undefined
      ? undefined
      : (await readModelOrRun(options.reference, warn, field.degree)).field;
  if (reference) warnOfTideSystems(field, reference, warn);
  return { field, errorDraws, reference, relief: await loadRelief(options, field, warn) };
}

export function warnOfTideSystems(a: GravityField, b: GravityField, warn: Warn): void {
  if ([a, b].every(({ tideSystem = 'unknown' }) => tideSystem !== 'unknown') && a.tideSystem !== b.tideSystem)
    warn(`the tide systems differ (${a.tideSystem} and ${b.tideSystem}), which shows in degree 2`);
}
