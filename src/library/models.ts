import { InputError } from '../base/input-error.js';
import { formatGfc } from '../formats/gfc.js';
import { statementsOf } from '../formats/model-frame.js';
import { readAnyModel } from '../jobs/shared/model/load-model.js';
import { coefficientIndex, type Coefficients, type GravityField } from '../physics/field.js';
import { emitWarning, type Warnings } from '../options/program-options.js';

/** Reads a .gfc, SHADR, .cof, GSM or plain-text file, which may be gzipped or the one model of an archive. */
export const readGravityModel = async (
  path: string,
  { onWarning = emitWarning }: Warnings = {},
): Promise<GravityField> => (await readAnyModel(path, onWarning)).field;

/** The text of a .gfc file, at full precision. */
export const formatGravityModel = (field: GravityField): string => formatGfc(field, statementsOf(field));

function coefficientFault({ degree, c, s }: Coefficients): string | undefined {
  if (!Number.isInteger(degree) || degree < 0) return 'its degree is no whole number';
  const count = coefficientIndex(degree + 1, 0);
  if (![c, s].every((values) => values?.length >= count))
    return `c and s must each hold ${count} numbers for degree ${degree}`;
  return [c, s].every((values) => values.every(Number.isFinite))
    ? undefined
    : 'a coefficient is no finite number';
}

function fieldFault(field: GravityField): string | undefined {
  if (typeof field === 'string') return 'read the file with readGravityModel';
  if (Object(field) !== field) return `it is ${String(field)}`;
  if (field instanceof Promise) return 'it is a promise, which must be awaited';
  if ('field' in field) return "give the solution's field";
  if (typeof field.name !== 'string') return 'it has no name';
  if (![field.gm, field.radius].every((value) => Number.isFinite(value) && value > 0))
    return 'its gm and radius must be numbers above 0';
  return coefficientFault(field);
}

/** A field in memory has passed no reader's checks. `role` tells which argument it is. */
export function requireField(field: GravityField, role: string): void {
  const fault = fieldFault(field);
  if (fault !== undefined) throw new InputError(`${role} is no gravity field: ${fault}`);
}
