// The keywords of a model's header and their values, in the spellings that people use.
import { doubt, type Warn } from './bytes.js';
import { parseNumber, quoted } from './fields.js';

/** Between two words of a keyword or value: `tide_free`, `tide-free`, `tide free` or `tidefree`. */
const loosely = (words: string): string => words.replaceAll('_', '[\\s_-]?');
const beginning = (words: string): RegExp => new RegExp(`^(?:${loosely(words)})(?![a-z\\d])`, 'i');

const UNNORMALISED = '(?:un|non|not|de)_norm(?:ali[sz]ed)?';
const NORMALISATIONS = [
  [beginning(`${UNNORMALISED}|none|no|false|0`), false],
  [beginning('(?:fully?|4_pi)(?:_norm\\w*)?|normali[sz]ed|geodesy|geodetic|yes|true|1'), true],
] as const;
const TIDE_SYSTEMS = [
  [beginning('(?:conventional_)?tide_free|free|non_tidal|no_tides?'), 'tide_free'],
  [beginning('zero(?:_tide)?'), 'zero_tide'],
  [beginning('mean(?:_tide)?'), 'mean_tide'],
  [beginning('unknown'), 'unknown'],
] as const;

/**
 * What follows a keyword in each line that begins with it, the one that counts first. Free text comes before the
 * keywords and may look like them, so that is the last one; ICGEM's own spelling goes before the `others`.
 */
export function valuesOf(lines: readonly string[], keyword: string, others?: string): string[] {
  return [keyword, others ?? []].flat().flatMap((words) => {
    const entry = new RegExp(`^[\\s#%!"]*(?:${loosely(words)})[\\s=:,;"']+([^\\s=:,;"'].*)`, 'is');
    return lines.flatMap((line) => entry.exec(line)?.[1].trim() ?? []).reverse();
  });
}

/** The first that begins with a number. A `km` behind it multiplies it by `kilometre`. */
export function numberAmong(values: readonly string[], kilometre: number = 1): number {
  for (const value of values) {
    const [, digits = '', rest] = /^([-+.\d]+(?:,\d+)?(?:[ed][-+]?\d+)?)(?![.,]?\d)(.*)/is.exec(value) ?? [];
    const number = parseNumber(digits.replace(',', '.'));
    if (Number.isFinite(number)) return /^[\s,;"[(]*km/i.test(rest) ? number * kilometre : number;
  }
  return NaN;
}

function meaningAmong<T>(values: string[], meanings: readonly (readonly [RegExp, T])[]): T | undefined {
  return values.flatMap((value) => meanings.filter(([words]) => words.test(value)))[0]?.[1];
}

/** Full, where the header names none. With `isProse` a line that begins with the keyword may be a sentence. */
export function normalisationIn(lines: readonly string[], isProse: boolean, warn: Warn): boolean | string {
  const values = valuesOf(lines, 'norm', 'normali[sz](?:ation(?:_state)?|ed)');
  const known = meaningAmong(values, NORMALISATIONS);
  if (known !== undefined) return known;
  const unknown = values.find((value) => !isProse || /^\S+$|schmidt|ortho|semi|quasi/i.test(value));
  if (unknown !== undefined) return unknown;
  const mention = new RegExp(`\\b${loosely(UNNORMALISED)}\\b`, 'i');
  const unclear = lines.find((line) => mention.test(line)) ?? values[0];
  if (unclear !== undefined)
    doubt(
      warn,
      `is read as fully normalised, though its header says ${quoted(unclear.trim())}; if it is not, add the line "norm unnormalized" to the header`,
    );
  return true;
}

/** As ICGEM spells it. */
export function tideSystemIn(lines: readonly string[], warn: Warn): string | undefined {
  const values = valuesOf(lines, 'tide_system', 'tidal_system|tide_convention|permanent_tide');
  const known = meaningAmong(values, TIDE_SYSTEMS);
  if (known === undefined && values.length > 0)
    doubt(
      warn,
      `the tide system ${quoted(values[0])} is none of tide_free, zero_tide and mean_tide, and is left out`,
    );
  return known;
}
