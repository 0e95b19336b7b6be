// A body's radius as plain-text rows of n, m, C and S, fully normalised, as SHTOOLS and the LOLA team write them.
import { InputError } from '../base/input-error.js';
import { type Coefficients, scaleDegrees } from '../physics/field.js';
import type { Warn } from './bytes.js';
import { CoefficientColumns } from './coefficient-columns.js';
import { CoefficientTable } from './coefficient-table.js';
import { parseNumber } from './fields.js';
import { LIMITS } from './limits.js';
import { readLines } from './lines.js';
import { looksCutOff } from './gravity-model.js';
import { modelFields } from './model-fields.js';

/** A mean radius below this is in km. */
const LEAST_METRES = 1e5;
const LEAST_KILOMETRES = 100;
const LARGEST_RADIUS = 1e8;

export const NO_TOPOGRAPHY =
  'is no topography: neither a PDS3 label or its image, nor rows of n, m, C and S that begin with the mean radius';

function rowOf(line: string): string[] {
  const fields = modelFields(line);
  return fields[0] === 'gfc' ? fields.slice(1) : fields;
}

const isFirstRow = (fields: readonly string[]): boolean =>
  fields.length >= 3 &&
  fields.length <= 6 &&
  fields.slice(0, 2).every((one) => /^\d+$/.test(one) || parseNumber(one) === 0);

/** In m, to `degree` at most. `header` is the text above the rows. */
export async function readShapeCoefficients(
  path: string,
  degree: number,
  warn: Warn,
): Promise<{ shape: Coefficients; header: string[] }> {
  const table = new CoefficientTable(true, degree, LARGEST_RADIUS);
  const columns = new CoefficientColumns((message) => warn(`${path}: ${message}`));
  const header: string[] = [];
  let before: string[] = [];
  for await (const { first, lines, unterminated } of readLines(path, warn)) {
    for (const [i, line] of lines.entries()) {
      const isTitles = columns.takeTitles(line);
      if (typeof isTitles === 'string') throw InputError.at(path, first + i, isTitles);
      const written = isTitles ? [] : rowOf(line);
      const row = columns.arrange(written);
      if (before.length === 0 && !isFirstRow(row)) {
        if (header.push(line) > LIMITS.headerLines) throw InputError.at(path, undefined, NO_TOPOGRAPHY);
      } else if (unterminated && looksCutOff(written, before))
        warn(`${path}:${first + i}: the last row is cut off, and is left out`);
      else if (row.length > 0) {
        before = written;
        const fault = table.add(row.length === 3 && parseNumber(row[1]) === 0 ? [...row, '0'] : row);
        if (fault !== undefined) throw InputError.at(path, first + i, fault);
      }
    }
  }
  if (table.degree < 0) throw InputError.at(path, undefined, NO_TOPOGRAPHY);
  const given = table.result();
  if (!(given.c[0] > LEAST_KILOMETRES))
    throw InputError.at(
      path,
      undefined,
      'has no mean radius at degree 0, so it is no shape; is it a gravity model, or are these heights?',
    );
  const missing = table.missing(given.degree, given.degree);
  if (missing > 0)
    warn(`${path}: ${missing} of the rows to degree ${given.degree} are missing, and count as 0`);
  const unit = given.c[0] < LEAST_METRES ? 1000 : 1;
  const shape = scaleDegrees(given, Math.max(2, given.degree), () => unit);
  const largest = shape.c.reduce(
    (most, c, i) => (i === 0 ? 0 : Math.max(most, Math.hypot(c, shape.s[i]))),
    0,
  );
  if (largest > 0.02 * shape.c[0])
    throw InputError.at(
      path,
      undefined,
      `has a coefficient of ${largest.toPrecision(4)} m, too large for a mean radius of ${shape.c[0]} m`,
    );
  return { shape, header };
}
