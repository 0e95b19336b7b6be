// The two headers of Level-1B files: `KEY : value` lines (GRAIL, GRACE) and YAML (GRACE-FO).
import { basename } from 'node:path';
import { InputError } from '../base/input-error.js';
import type { StreamName } from '../base/records.js';
import type { Heading, OrbitFrame } from './data-file.js';
import { parseNumber, quoted, splitFields } from './fields.js';
import { requireUsualColumns, statedScale, timeScaleOf } from './level1b-conventions.js';
import { isPlausibleTime } from './level1b-rows.js';
import { type Mission, MISSION_FACTS } from './missions.js';
import { productOf } from './level1b-product.js';

/** The better first. */
export const PRODUCTS: Readonly<Record<string, 'ranging' | OrbitFrame>> = {
  KBR1C: 'ranging',
  KBR1B: 'ranging',
  LRI1B: 'ranging',
  GNI1B: 'inertial',
  GNV1B: 'body-fixed',
};

export const isHeaderEnd = (line: string): boolean =>
  /^\s*(?:END\s+OF\s+HEADER|#\s*End\s+of\s+YAML\s+header)/i.test(line);

/** Keys in upper case with single blanks. Of a key that repeats, the first counts. */
export function entriesOf(lines: readonly string[]): Map<string, string> {
  const entries = new Map<string, string>();
  for (const line of lines) {
    const colon = line.indexOf(':');
    const key = splitFields(line.slice(0, colon)).join(' ').toUpperCase();
    if (colon > 0 && !entries.has(key)) entries.set(key, line.slice(colon + 1).trim());
  }
  return entries;
}

const streamOfLetter = (letter: string | undefined): StreamName | undefined =>
  letter === undefined ? undefined : /[AC]/i.test(letter) ? 'orbit-a' : 'orbit-b';

/** The spacecraft in a name such as gni1b_2012_03_01_a_04.asc. */
export const streamByName = (path: string): StreamName | undefined =>
  streamOfLetter(/_([A-D])_\d+\./i.exec(basename(path))?.[1]);

function orbitStream(path: string, satellite: string): StreamName {
  const stream =
    streamOfLetter(/^GRA(?:IL|CE)(?:-FO)?[\s_-]*([A-D])$/i.exec(satellite)?.[1]) ?? streamByName(path);
  if (stream === undefined) {
    const cause = `neither the header (${quoted(satellite)}) nor the file's name tells the spacecraft, A or B`;
    throw InputError.at(path, undefined, cause);
  }
  return stream;
}

/** A header that names no spacecraft is GRACE's if it keeps GPS time. */
function missionOf(satellite: string, entries: ReadonlyMap<string, string>): Mission {
  if (entries.has('NUM_RECORDS')) return 'GRACE-FO';
  if (!/^GRA/i.test(satellite) && statedScale(entries) === 'gps') return 'GRACE';
  if (/^GRACE[\s_-]*(?:FO|[CD]\b)/i.test(satellite)) return 'GRACE-FO';
  return /^GRACE/i.test(satellite) ? 'GRACE' : 'GRAIL';
}

const versionIn = (name: string): string | undefined => /_[A-DXY]_(\d+)\./i.exec(name)?.[1];

/** Undefined for anything but a ranging or orbit product. */
export function parseHeader(path: string, lines: readonly string[]): Heading | undefined {
  const entries = entriesOf(lines);
  const { code = '', isNamed } = productOf(path, entries) ?? {};
  const product = PRODUCTS[code];
  if (product === undefined) return undefined;
  const text = (...prefixes: string[]): string =>
    [...entries].find(([key]) => prefixes.some((prefix) => key.startsWith(prefix)))?.[1] ?? '';
  const number = (accept: (value: number) => boolean, ...prefixes: string[]): number | undefined => {
    const value = parseNumber(splitFields(text(...prefixes))[0] ?? '');
    return accept(value) ? value : undefined;
  };

  const satellite = entries.get('PLATFORM') ?? text('SATELLITE NAME');
  const mission = missionOf(satellite, entries);
  const stream = product === 'ranging' ? product : orbitStream(path, satellite);
  requireUsualColumns(path, lines, stream);
  return {
    path,
    stream,
    product: code,
    version: Number(versionIn(basename(path)) ?? versionIn(text('FILENAME')) ?? 0),
    frame: product === 'ranging' ? undefined : product,
    guessesFrame: product !== 'ranging' && !isNamed,
    mission,
    body: MISSION_FACTS[mission].body,
    ...timeScaleOf(path, entries, mission),
    statesScale: true,
    simulated: /SIMULATED/i.test(text('PRODUCER AGENCY')),
    declaredStart: number(isPlausibleTime, 'TIME FIRST OBS', 'START_TIME_EPOCH_SECS'),
    declaredEnd: number(isPlausibleTime, 'TIME LAST OBS', 'STOP_TIME_EPOCH_SECS'),
    declaredRecords: number(Number.isSafeInteger, 'NUMBER OF DATA RECORDS', 'NUM_RECORDS'),
  };
}
