import { lastValueFrom, mergeMap, throwError } from 'rxjs';
import { InputError } from '../base/input-error.js';
import { judgeModels, type ValidateInput, type Validation } from '../jobs/validate/judge-models.js';
import type { OptionInputs } from '../options/declare.js';
import { VALIDATE_SETTINGS } from '../options/validate-options.js';
import type { GravityField } from '../physics/field.js';
import { frontEndOf, type JobControls } from './front-end.js';
import { requireField } from './models.js';
import type { OwnOperator } from './operators.js';
import { PROGRAM_INPUT, requireMission, settingsFor } from './source-rules.js';
import { LISTING, type Source } from './sources.js';
import { type Read, withReading } from './with-reading.js';

export interface ValidateOptions extends OptionInputs<typeof VALIDATE_SETTINGS>, OwnOperator, JobControls {}

/** What `ebbflow validate --json` prints, but for the models' `file`: each field's ranging residuals on the same arcs. */
export async function validate(
  source: Source,
  fields: GravityField | readonly GravityField[],
  given: ValidateOptions = {},
): Promise<Validation> {
  const { operator, onWarning: _warn, signal: _signal, ...flags } = given;
  const frontEnd = frontEndOf(given);
  const options = settingsFor(source, VALIDATE_SETTINGS, flags);
  requireMission(source, options.observable);
  const models = [fields].flat();
  if (models.length === 0) throw new InputError('validate needs at least one gravity field');
  models.forEach((field, i) => requireField(field, `model ${i + 1}`));

  const { span, simulated, [LISTING]: listing } = source;
  const inputOf = (read: Read): ValidateInput => ({
    title: source.paths?.records?.join(', ') ?? PROGRAM_INPUT.title,
    models,
    operator,
    stopped$: frontEnd.stop$.pipe(mergeMap((cause) => throwError(() => cause))),
    open: async () => ({ span, simulated, epochs: listing?.epochs, hasOrbits: true, read }),
  });
  return lastValueFrom(withReading(source, (read) => judgeModels(inputOf(read), options, frontEnd)));
}
