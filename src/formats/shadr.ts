// The PDS SHADR format: one header line in km, then rows, all between commas.
import { doubt } from './warn.js';
import { parseNumber } from './fields.js';
import { modelFields } from './model-fields.js';
import type { ModelFormat } from './model-format.js';

/** The reference longitude and latitude that follow are often left out. */
const HEADER_FIELDS = 6;
/** Two pairs of degree and order, and four covariances. */
const COVARIANCE_FIELDS = 8;

export const SHADR: ModelFormat = {
  mark: 'SHADR header line',

  recognises(line) {
    const numbers = modelFields(line).slice(0, HEADER_FIELDS).map(parseNumber);
    // A row has six numbers too, but its S, in the place of the degree, is below 1.
    return (
      numbers.length === HEADER_FIELDS &&
      numbers.slice(0, 2).every(Number.isFinite) &&
      numbers.slice(3).every(Number.isInteger) &&
      numbers[3] >= 1
    );
  },

  header(lines, warn) {
    const [radius, gm, , degree, order, state, longitude, latitude] = modelFields(lines.at(-1)!).map(
      parseNumber,
    );
    if (longitude || latitude)
      doubt(
        warn,
        `its reference longitude and latitude are ${longitude}° and ${latitude ?? 0}°, and are taken as 0`,
      );
    return { gm, radius, unit: 1000, degree, order, normalised: [false, true][state] ?? String(state) };
  },

  row(line, warn) {
    const fields = modelFields(line);
    if (fields.length !== COVARIANCE_FIELDS || !fields.slice(0, 4).every((field) => /^\d+$/.test(field)))
      return fields;
    warn('its table of covariances is left out');
    return [];
  },
};
