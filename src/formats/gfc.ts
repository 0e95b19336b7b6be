// The ICGEM format.
import { doubt } from './warn.js';
import { coefficientIndex, type GravityField } from '../physics/field.js';
import { quoted } from './fields.js';
import { modelFields } from './model-fields.js';
import { type ModelFormat, TIME_VARIABLE } from './model-format.js';
import { normalisationIn, numberAmong, tideSystemIn, valuesOf } from './model-keywords.js';

/** Trends and periodic terms, which add to a `gfct` row. */
const VARIATION_KEYS = ['trnd', 'dot', 'asin', 'acos'];
/** yyyymmdd, perhaps with .hhmm */
const DATE = /^\d{8}(?:\.\d*)?$/;
const KEY_WIDTH = 23;
const NUMBER_WIDTH = 24;
/** Keeps a line well inside what the readers take. */
const LONGEST_VALUE = 2000;

export const GFC: ModelFormat = {
  mark: 'end_of_head (.gfc)',
  // Level-1B files have END OF HEADER.
  recognises: (line) => /^[\s#"]*end(?:_of_head|[ -]of[ -]head\b)/i.test(line),

  header(all, warn) {
    const begin = all.findLastIndex((line) => /^[\s#"]*begin[\s_-]?of[\s_-]?head/i.test(line));
    const lines = all.slice(begin + 1);
    const degree = numberAmong(valuesOf(lines, 'max_degree', 'maximum_degree|[ln]_max'));
    const [product = 'gravity'] = begin < 0 ? [] : valuesOf(lines, 'product_type');
    if (!/^gravity/i.test(product))
      doubt(warn, `is read as a gravity field, though its product_type is ${quoted(product)}`);
    // A line that was added by hand may stand above begin_of_head.
    const statesNorm = valuesOf(lines, 'norm').length > 0;
    return {
      name: valuesOf(lines, 'model_name')[0]
        ?.replace(/[\s,;"]+/g, ' ')
        .trim(),
      gm: numberAmong(
        valuesOf(
          lines,
          '(?:[a-z]+_)?gravity_constant',
          '(?:[a-z]+_)?gravitational_(?:constant|parameter)|gm|mu',
        ),
        1e9,
      ),
      radius: numberAmong(
        valuesOf(lines, 'radius', '(?:ref|reference|equatorial|earth|moon)_radius|r0'),
        1e3,
      ),
      unit: 1,
      degree,
      order: degree,
      normalised: normalisationIn(statesNorm ? lines : all, begin < 0 || !statesNorm, warn),
      tideSystem: tideSystemIn(lines, warn),
    };
  },

  row(line, warn) {
    const [first, ...fields] = modelFields(line);
    const key = first?.toLowerCase();
    if (key === undefined) return [];
    if (key === 'gfc') return fields.length > 0 ? fields : 'the row holds no numbers';
    if (key !== 'gfct' && !VARIATION_KEYS.includes(key))
      return `a row must begin with gfc, not ${quoted(first)}`;
    const numbers = fields.filter((field) => !DATE.test(field));
    if (fields.length - numbers.length > 1)
      return 'time-variable coefficients that change from one interval to the next (icgem2.0) are not supported; give the model as evaluated at one date';
    warn(TIME_VARIABLE);
    if (key !== 'gfct') return [];
    return numbers.length > 0 ? numbers : 'the row holds no numbers';
  },
};

/** Some readers look for the header's marks anywhere in a line. */
const oneLine = (text: string): string =>
  text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/(begin|end)[ _-]of[ _-]head/gi, '$1.of.head')
    .trim()
    .slice(0, LONGEST_VALUE);

/** At full precision. `head` adds keyword entries, but cannot replace those that describe the coefficients. */
export function formatGfc(field: GravityField, head: Record<string, string>): string {
  const { c, s, errors } = field;
  const own = new Map([
    ['product_type', 'gravity_field'],
    ['modelname', oneLine(field.name).replaceAll(' ', '_')],
    ['gravity_constant', field.gm.toExponential()],
    // Readers made for the Earth know only this name.
    ['earth_gravity_constant', field.gm.toExponential()],
    ['radius', field.radius.toExponential()],
    ['max_degree', String(field.degree)],
    ['errors', errors ? 'formal' : 'no'],
    ['norm', 'fully_normalized'],
  ]);
  if (field.tideSystem !== undefined) own.set('tide_system', oneLine(field.tideSystem));
  const further = Object.entries(head)
    .map(([key, value]) => [oneLine(key).replaceAll(' ', '_'), oneLine(value)])
    .filter(([key]) => !own.has(key.toLowerCase()));

  const lines = [
    'begin_of_head',
    ...[...further, ...own].map(([key, value]) => `${key.padEnd(KEY_WIDTH)} ${value}`),
    `key n m C S${errors ? ' sigma_C sigma_S' : ''}`,
    'end_of_head',
  ];
  const columns = errors ? [c, s, errors.c, errors.s] : [c, s];
  for (let n = 0; n <= field.degree; n++) {
    for (let m = 0; m <= n; m++) {
      const numbers = columns.map((column) =>
        (column[coefficientIndex(n, m)] ?? 0).toExponential(16).padStart(NUMBER_WIDTH),
      );
      lines.push(`gfc ${String(n).padStart(4)} ${String(m).padStart(4)} ${numbers.join(' ')}`);
    }
  }
  return `${lines.join('\n')}\n`;
}
