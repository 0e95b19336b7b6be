// GRACE's Level-2 fields (GSM), under a YAML header or the lines EARTH and SHM of the older releases.
import { parseNumber, quoted } from './fields.js';
import { modelFields } from './model-fields.js';
import { type ModelFormat, type ModelHeader, TIME_VARIABLE } from './model-format.js';
import { normalisationIn, numberAmong, valuesOf } from './model-keywords.js';

const ROW = /^[\s"]*GRCO(?:F2|EF)\b/i;
/** Degree, order, C, S and two sigmas. Dates and flags follow. */
const ROW_FIELDS = 6;
/** Products of the same format that hold only the ocean's and atmosphere's part, or only errors. */
const OTHER_PRODUCT = /^\s*(?:product_id\s*:\s*|FIRST\s+)(G[A-Z]{2})-2/;

/** The `value` that a YAML entry has a few lines further down, with its `units`. */
function entryOf(lines: readonly string[], key: string, kilometre: number): number {
  const at = lines.findIndex((line) => line.trim().split(/\s*:/)[0] === key);
  if (at < 0) return NaN;
  const indent = (line: string): number => line.search(/\S|$/);
  const end = lines.findIndex((line, i) => i > at && indent(line) <= indent(lines[at]));
  const entry = lines.slice(at, end < 0 ? undefined : end);
  const factor = /^k/i.test(valuesOf(entry, 'units')[0] ?? '') ? kilometre : 1;
  return factor * numberAmong([...valuesOf(entry, 'value'), ...valuesOf(entry, key)]);
}

function tideSystemOf(lines: readonly string[]): string | undefined {
  const words = [...valuesOf(lines, 'permanent_tide_flag'), ...valuesOf(lines, 'SHM')].join(' ');
  return /exclusive|tide.free/i.test(words)
    ? 'tide_free'
    : /inclusive|zero.tide/i.test(words)
      ? 'zero_tide'
      : undefined;
}

function olderHeader(
  lines: readonly string[],
): Pick<ModelHeader, 'gm' | 'radius' | 'degree' | 'order'> | undefined {
  const numbers = (key: string): number[] =>
    modelFields(lines.find((line) => line.trimStart().startsWith(key)) ?? '')
      .slice(1)
      .map(parseNumber);
  const [[gm, radius = NaN], [degree = NaN, order = NaN]] = ['EARTH', 'SHM'].map(numbers);
  return gm > 0 ? { gm, radius, degree, order } : undefined;
}

export const GSM: ModelFormat = {
  mark: "GRCOF2 row (GRACE's GSM)",
  hasFixedColumns: true,
  recognises: (_, index, lines) => ROW.test(lines[index + 1] ?? ''),

  header(lines, warn) {
    const product = lines.map((line) => OTHER_PRODUCT.exec(line)?.[1]).find(Boolean) ?? 'GSM';
    const shm = valuesOf(lines, 'SHM').map((text) => `norm ${text.replace(/^[\d\s.]+/, '')}`);
    return {
      ...(olderHeader(lines) ?? {
        gm: entryOf(lines, 'earth_gravity_param', 1e9),
        radius: entryOf(lines, 'mean_equator_radius', 1e3),
        degree: numberAmong(valuesOf(lines, 'degree')),
        order: numberAmong(valuesOf(lines, 'order')),
      }),
      unit: 1,
      normalised: normalisationIn([...lines, ...shm], true, warn),
      tideSystem: tideSystemOf(lines),
      refusal:
        product === 'GSM'
          ? undefined
          : `is GRACE's product ${product}, which is no whole gravity field; give the GSM file of that month`,
    };
  },

  row(line, warn) {
    const [key, ...fields] = modelFields(line);
    if (key === undefined || /^CMMNT/i.test(key)) return [];
    if (ROW.test(key)) return fields.length > 0 ? fields.slice(0, ROW_FIELDS) : 'the row holds no numbers';
    if (!/^(?:GRDOTA|G(?:COS|SIN)\dA)$/i.test(key)) return `a row must begin with GRCOF2, not ${quoted(key)}`;
    warn(TIME_VARIABLE);
    return [];
  },
};
