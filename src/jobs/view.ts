import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { lastValueFrom, type Observable } from 'rxjs';
import { InputError } from '../base/input-error.js';
import { modelView } from '../dashboard/model-view.js';
import { type Warn, warnAbout } from '../formats/bytes.js';
import { repeatDoubts } from '../formats/model-frame.js';
import { describeScale, isNear } from '../formats/model-scale.js';
import type { OptionValues } from '../options/declare.js';
import type { VIEW_OPTIONS } from '../options/run-options.js';
import { type GravityField, MAX_FIELD_DEGREE, withDegree } from '../physics/field.js';
import type { RunView } from '../run/run-view.js';
import { openStoredRun } from '../run/stored-run.js';
import { holding } from '../streams/holding.js';
import type { FrontEnd } from './shared/front-end.js';
import { conformed, warnOfTideSystems } from './shared/model/field-set.js';
import { readAnyModel } from './shared/model/load-model.js';
import { loadRelief } from './shared/model/load-relief.js';
import { serveDashboard } from './shared/serve-dashboard.js';

const FIRST_DEGREE = 2;

async function readModel(path: string, warn: Warn, degree: number): Promise<GravityField> {
  const { field, degree: last } = await readAnyModel(path, warn, degree);
  if (field.degree < FIRST_DEGREE)
    throw InputError.at(path, undefined, `ends at degree ${field.degree}, so there is nothing to show`);
  if (degree === MAX_FIELD_DEGREE && last > degree)
    warn(`${path}: goes to degree ${last}, and is shown to the limit of ${degree}`);
  return field;
}

/** For the GM, radius and axes of `field`, and to its degree at most. */
async function readReference(path: string, field: GravityField, warn: Warn): Promise<GravityField> {
  const reference = await readModel(path, warn, field.degree);
  if (!isNear(reference.gm, field.gm) || !isNear(reference.radius, field.radius))
    throw InputError.at(path, undefined, `is a model of another body: ${describeScale(reference)}`);
  warnOfTideSystems(field, reference, warn);
  return conformed(reference, field);
}

/** `path` is a run's folder or a gravity model, which may lie in an archive. */
export function view(
  path: string,
  options: OptionValues<typeof VIEW_OPTIONS>,
  frontEnd: FrontEnd,
): Observable<never> {
  const { warn } = frontEnd;
  return holding(async (hold) => {
    const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
    const model = isFolder ? undefined : await readModel(path, warn, MAX_FIELD_DEGREE);
    const shown: RunView = model ? modelView(model, basename(path)) : hold(await openStoredRun(path));
    const latest = model ? undefined : await lastValueFrom(shown.solution$, { defaultValue: undefined });
    if (latest) repeatDoubts(latest.field, warnAbout(path, warn));
    const { prior, degree } = shown.info;
    // A run's solutions have its prior's GM and radius, but not the axes that its file may state.
    const field = model ?? (prior && { ...withDegree(prior, degree), frame: undefined });
    if (!field && (options.reference ?? options.topography) !== undefined)
      throw InputError.at(
        path,
        undefined,
        'is a check, which has no field to set against a reference or the relief',
      );
    const reference =
      field && options.reference !== undefined
        ? await readReference(options.reference, field, warn)
        : shown.info.reference;
    const relief = field && (await loadRelief(options, field, warn));
    await serveDashboard({ ...shown, info: { ...shown.info, reference } }, options, frontEnd, hold, relief);
    return frontEnd.linger$;
  });
}
