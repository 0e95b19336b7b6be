// The order of the columns in a table of coefficients, where a line names them.
import { CSV_DELIMITERS } from './csv-rows.js';
import { notUnderstood, quoted } from './fields.js';
import { splitUnit } from './units.js';
import type { Warn } from './warn.js';

const [DEGREE, ORDER, C, S, SIGMA_C, SIGMA_S] = [0, 1, 2, 3, 4, 5];
const COSINE = '(?:coeff?(?:icient)?)?(?:c|cos|cosine)(?:bar)?(?:[nl]m)?(?:bar|coeff?(?:icient)?)?';
const SINE = '(?:coeff?(?:icient)?)?(?:s|sin|sine)(?:bar)?(?:[nl]m)?(?:bar|coeff?(?:icient)?)?';
const SIGMA = '(?:sigma|sig|σ|std(?:dev)?|stdev|sd|err(?:or)?|unc(?:ertainty)?)';
const whole = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`);
/** In the usual order of the columns. */
const TITLES = [
  '[nl]|deg(?:ree)?(?:[nl]|index)?',
  'm|ord(?:er)?(?:m|index)?',
  COSINE,
  SINE,
  `(?:${SIGMA}|[sde])${COSINE}|${COSINE}${SIGMA}`,
  `(?:${SIGMA}|[sde])${SINE}|${SINE}${SIGMA}`,
].map(whole);
const BARE_SIGMA = whole(SIGMA);
/** The epochs and periods of time-variable rows, and flags. */
const NOT_NEEDED = /^(?:|t[01]|period|epoch.*|solution.*|flags?|date|y{4}.*|notes?|comments?)$/;
/** Coefficients have no unit, and a shape's are told by its mean radius. */
const PLAIN_UNIT =
  /^(?:|-|1|k?m|[nl], ?m|formal|calibrated|unitless|dimensionless|(?:fully[ _-])?normali[sz]ed)$/i;

const bareOf = (title: string): string =>
  splitUnit(title)
    .stem.toLowerCase()
    .replace(/[^a-z\dσ]/g, '');

/** A bare `sigma` belongs to the first coefficient that lacks one. */
function rolesOf(titles: readonly string[]): number[] {
  const roles: number[] = [];
  for (const bare of titles.map(bareOf)) {
    const owner = roles.find((role) => (role === C || role === S) && !roles.includes(role + 2));
    roles.push(BARE_SIGMA.test(bare) && owner ? owner + 2 : TITLES.findIndex((title) => title.test(bare)));
  }
  return roles;
}

const unknownAmong = (titles: readonly string[], roles: readonly number[]): string[] =>
  titles.filter((title, i) => roles[i] < 0 && !NOT_NEEDED.test(bareOf(title)));

/** Between blanks, `sigma C` or `C sigma` may be one title. The reading that leaves one C and one S counts. */
function titlesIn(line: string): string[] {
  const text = line
    .replace(/^[\s#%!"]+/, '')
    .replace(/^(?:columns?|format|fields)\s*[:=]\s*/i, '')
    .replace(/\(([nl]), ?m\)/gi, '');
  const delimiter = CSV_DELIMITERS.find((mark) => text.includes(mark));
  const split = (from: string, mark: string | RegExp): string[] =>
    from
      .split(mark)
      .map((title) => title.replaceAll('"', '').trim())
      .filter(Boolean)
      .filter((title, i) => i > 0 || !/^(?:record_?)?key$/i.test(title));
  const words = text.replace(/\s+(?=[[(])/g, '').replace(/std\.? dev\.?/gi, 'std');
  const readings = [
    ...(delimiter ? [split(text, delimiter)] : []),
    ...[
      words.replace(new RegExp(`(?<=^|\\s)(${SIGMA})\\s+(?=[cs])`, 'gi'), '$1_'),
      words.replace(new RegExp(`(?<=\\s[cs]\\w*)\\s+(${SIGMA})(?=\\s|$)`, 'gi'), '_$1'),
      words,
    ].map((reading) => split(reading, /[\s,;]+/)),
  ];
  const hasOne = (titles: string[], role: number): boolean =>
    rolesOf(titles).filter((one) => one === role).length === 1;
  return readings.find((titles) => hasOne(titles, C) && hasOne(titles, S)) ?? readings[0];
}

/** The titles, if the line names columns. A sentence may hold such words too, but mostly others. */
export function columnTitles(line: string): string[] | undefined {
  if (line.length > 300 || /(?:^|[\s,;"])[-+]?\.?\d[\d.]*(?:[ed][-+]?\d+)?(?:$|[\s,;"])/i.test(line))
    return undefined;
  const titles = titlesIn(line);
  const roles = rolesOf(titles);
  const count = (role: number): number => roles.filter((one) => one === role).length;
  const isPair = (a: number, b: number): boolean => count(a) === 1 && count(b) === 1;
  const isProse = titles.some((title) => /^(?:and|of|the|are|is|to|in|for|with)$/i.test(title));
  return titles.length >= 4 &&
    !isProse &&
    2 * unknownAmong(titles, roles).length <= titles.length &&
    (isPair(C, S) || isPair(DEGREE, ORDER))
    ? titles
    : undefined;
}

/** Brings the fields of each row into the order n, m, C, S and the two sigmas. */
export class CoefficientColumns {
  /** Unset while that is their order anyway. */
  private places?: number[];

  constructor(private readonly warn: Warn) {}

  /** False for a line that names no columns, and a string for titles that cannot be followed. */
  takeTitles(line: string): boolean | string {
    const titles = columnTitles(line);
    if (!titles) return false;
    const roles = rolesOf(titles);
    const scaled = titles.find((title, i) => roles[i] >= C && !PLAIN_UNIT.test(splitUnit(title).unit));
    if (scaled !== undefined)
      return `the unit in the title ${quoted(scaled)} is not understood; write the plain coefficients`;
    const places = TITLES.map((_, role) => roles.indexOf(role));
    const unknown = unknownAmong(titles, roles);
    if (places.slice(DEGREE, SIGMA_C).includes(-1)) {
      if (roles.some((role, i) => role >= 0 && role !== i))
        return `the titles ${unknown.map(quoted).join(', ')} are not understood; name the columns n, m, C, S, sigmaC and sigmaS`;
      this.warn(
        `the titles ${unknown.map(quoted).join(', ')} are not understood, so the columns are read as n, m, C, S and their sigmas`,
      );
      this.places = undefined;
      return true;
    }
    if (unknown.length > 0) this.warn(notUnderstood(unknown));
    // Titles may stop before the sigmas.
    const isUsual = roles.slice(0, SIGMA_S + 1).every((role, i) => role === i);
    this.places = isUsual ? undefined : places;
    return true;
  }

  arrange(fields: string[]): string[] {
    if (!this.places || fields.length === 0) return fields;
    return this.places.map((place, role) => fields[place] ?? (role < SIGMA_C ? '' : '0'));
  }
}
