// The PDS SHADR format: one header line in km, then rows, all between commas.
import { parseNumber, splitFields } from './fields.js';
import type { ModelFormat } from './model-format.js';

const HEADER_FIELDS = 8;

const fieldsOf = (line: string): string[] =>
  splitFields(line).length === 0 ? [] : line.split(',').map((field) => field.trim());

export const SHADR: ModelFormat = {
  endsHeader(line) {
    const numbers = fieldsOf(line).slice(0, HEADER_FIELDS).map(parseNumber);
    return (
      numbers.length === HEADER_FIELDS &&
      numbers.every(Number.isFinite) &&
      numbers.slice(3, 6).every(Number.isInteger)
    );
  },

  header(lines) {
    const [radius, gm, , degree, order, normalisation] = fieldsOf(lines.at(-1)!).map(parseNumber);
    return { gm: gm * 1e9, radius: radius * 1e3, degree, order, normalised: [false, true][normalisation] };
  },

  row: fieldsOf,
};
