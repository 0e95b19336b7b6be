import { formatGfc } from '../formats/gfc.js';
import { statementsOf } from '../formats/model-frame.js';
import { readAnyModel } from '../jobs/shared/model/load-model.js';
import type { GravityField } from '../physics/field.js';
import { emitWarning, type Warnings } from '../options/program-options.js';

/** Reads a .gfc, SHADR, .cof, GSM or plain-text file, which may be gzipped or the one model of an archive. */
export const readGravityModel = async (
  path: string,
  { onWarning = emitWarning }: Warnings = {},
): Promise<GravityField> => (await readAnyModel(path, onWarning)).field;

/** The text of a .gfc file, at full precision. */
export const formatGravityModel = (field: GravityField): string => formatGfc(field, statementsOf(field));
