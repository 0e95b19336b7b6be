import { basename } from 'node:path';
import { InputError, isInputError } from '../base/input-error.js';
import type { GravityField } from '../physics/field.js';
import { doubt, onceEach, type Warn, warnAbout } from './bytes.js';
import { CoefficientColumns } from './coefficient-columns.js';
import { CoefficientTable } from './coefficient-table.js';
import { quoted } from './fields.js';
import { LIMITS } from './limits.js';
import { type LineBatch, readLines } from './lines.js';
import type { ModelHeader } from './model-format.js';
import { findHead, type Head, modelAt, notAModel, otherThanModel } from './model-formats.js';
import { repeatDoubts, statementsIn } from './model-frame.js';
import { describeScale, scaleOf } from './model-scale.js';

/** A model's GM is that of the whole body, so C00 is 1 to far better than this. */
const C00_TOLERANCE = 1e-3;

function headerFault({ gm, radius, degree, normalised }: ModelHeader): string | undefined {
  if (!(gm > 0)) return 'the header gives no gravity constant (GM) above 0';
  if (!(radius > 0)) return 'the header gives no radius above 0';
  if (Math.max(gm, radius) > LIMITS.modelScale) return "the header's GM or radius is impossibly large";
  if (degree > LIMITS.modelDegree) return `degree ${degree} is above the limit of ${LIMITS.modelDegree}`;
  if (typeof normalised === 'string')
    return `the normalisation is neither full nor none: ${quoted(normalised)}`;
  return undefined;
}

/** Whether a last row without a line end has lost a field, or part of an exponent, against the row before. */
export function looksCutOff(row: string[] | string, before: readonly string[]): boolean {
  if (typeof row === 'string') return true;
  if (row.length === 0) return false;
  const exponentLength = (fields: readonly string[]): number =>
    /[ed][+-]?\d{1,2}$/i.exec(fields.at(-1) ?? '')?.[0].length ?? 0;
  return row.length < before.length || exponentLength(row) < exponentLength(before);
}

function fieldOf(
  path: string,
  head: Head,
  header: ModelHeader,
  table: CoefficientTable,
  warn: Warn,
): GravityField {
  if (table.degree < 0) throw InputError.at(path, undefined, 'holds no coefficients');
  if (table.degree > header.degree)
    warn(`goes to degree ${table.degree}, but its header says ${header.degree}; all of it is used`);
  const degree = Math.min(header.degree >= 0 ? header.degree : table.degree, table.keptDegree);
  const missing = table.missing(degree, header.order >= 0 ? header.order : degree);
  if (missing > 0)
    doubt(
      warn,
      `is shorter than its header says: ${missing} of the rows to degree ${degree} are missing, and count as 0`,
    );

  const { isAsFormat, ...scale } = scaleOf(header);
  if (!isAsFormat && header.unit !== undefined)
    warn(
      `its header has GM and radius in other units or another order than its format; ${describeScale(scale)}`,
    );
  const coefficients = table.result();
  const [c00] = coefficients.c;
  if (Math.abs(c00) < C00_TOLERANCE) {
    coefficients.c[0] = 1;
    warn(`its C00 is ${c00}, which would leave the body without mass; it is taken as 1`);
  } else if (Math.abs(c00 - 1) > C00_TOLERANCE) doubt(warn, `its C00 is ${c00}, not 1, which scales its GM`);
  const { name = basename(path).replace(/(\.\w{1,3})?(\.gz)?$/i, ''), tideSystem } = header;
  const statements = statementsIn(head.headerLines);
  repeatDoubts(statements, warn);
  return { name, ...scale, tideSystem, ...statements, ...coefficients };
}

export interface ModelFile {
  readonly field: GravityField;
  /** Where the file's rows end. */
  readonly degree: number;
}

/** Reads a model of any format, known by its content, and keeps it to `degree` at most, fully normalised. */
export async function readModelFile(given: string, warn: Warn, degree: number): Promise<ModelFile> {
  const path = await modelAt(given, warn);
  const note = onceEach(warnAbout(path, warn));
  const batches = readLines(path, warn);
  try {
    const { head, taken } = await findHead(batches);
    if (!head) throw notAModel(path, taken);
    const { format, headerLines } = head;
    const header = format.header(headerLines, note);
    const refusal = header.refusal ?? headerFault(header);
    if (refusal !== undefined) throw InputError.at(path, headerLines.length, refusal);

    const table = new CoefficientTable(header.normalised === true, Math.min(degree, LIMITS.keptDegree));
    const columns = new CoefficientColumns(note);
    function isTitles(line: string, number: number): boolean {
      const taken = !format.hasFixedColumns && columns.takeTitles(line);
      if (typeof taken === 'string') throw InputError.at(path, number, taken);
      return taken;
    }
    headerLines.findLast((line, i) => isTitles(line, i + 1));
    let before: string[] = [];
    function addRows({ first, lines, unterminated }: LineBatch): void {
      for (let i = Math.max(0, headerLines.length + 1 - first); i < lines.length; i++) {
        if (isTitles(lines[i], first + i)) continue;
        const row = format.row(lines[i], note);
        let fault: string | undefined;
        if (unterminated && looksCutOff(row, before))
          warn(`${path}:${first + i}: the last row is cut off, and is left out`);
        else if (typeof row === 'string') fault = row;
        else if (row.length > 0) fault = table.add(columns.arrange((before = row)));
        if (fault !== undefined) throw InputError.at(path, first + i, fault);
      }
    }
    taken.forEach(addRows);
    for await (const batch of batches) addRows(batch);
    if (Math.min(degree, table.degree) > table.keptDegree)
      note(`goes to degree ${table.degree}, and is read to the limit of ${table.keptDegree}`);
    return { field: fieldOf(path, head, header, table, note), degree: table.degree };
  } catch (error) {
    throw (isInputError(error) && (await otherThanModel(path))) || error;
  } finally {
    await batches.return(undefined);
  }
}

export const readGravityModel = async (path: string, warn: Warn): Promise<GravityField> =>
  (await readModelFile(path, warn, Infinity)).field;
