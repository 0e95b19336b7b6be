// The rows of gravity models that have no fixed columns.
import { cellsOf } from './csv-rows.js';

const COMMENT = /(?:^|\s)[#%!].*/s;

function delimiterOf(line: string): string {
  if (line.includes(';')) return ';';
  if (!line.includes(',')) return ' ';
  if (/[\d"] *\t *"?[-+.,]*\d/.test(line.replace(/\s,\s/g, ','))) return '\t';
  // Blanks part the numbers, so a comma can only be a decimal one.
  return /\d +[-+]?[,\d]/.test(line) && !/,\s|\s,\s/.test(line) ? ' ' : ',';
}

/**
 * Between blanks or commas. A spreadsheet may have put semicolons or tabs between them, and then perhaps decimal
 * commas. A comment has none.
 */
export function modelFields(line: string): string[] {
  // DOS ended a file with Ctrl-Z.
  const text = line.replace(COMMENT, '').replace('\x1a', '').trim();
  const delimiter = delimiterOf(text);
  const cells = cellsOf(delimiter === ' ' ? text.replaceAll('"', '') : text, delimiter);
  const fields = text.includes(',') ? cells.map((field) => field.replace(',', '.')) : cells;
  return fields.slice(fields.findIndex(Boolean), fields.findLastIndex(Boolean) + 1);
}
