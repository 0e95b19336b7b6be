// CCSDS Orbit Ephemeris Messages in their text form: segments of states in km, each under its own metadata.
import { InputError } from '../base/input-error.js';
import { scaleNamed, TIME_SCALES } from '../physics/time-scales.js';
import { quiet } from './bytes.js';
import { parseCsvRow, timeOf } from './csv-rows.js';
import type { Heading, OrbitFrame, RecordFormat, Row } from './data-file.js';
import { bodyAt, craftOf, isSimulated, stateLayout, UnusableFile } from './ephemeris.js';
import { quoted, splitFields } from './fields.js';
import { HEAD_ROWS } from './head-sample.js';
import { readLines } from './lines.js';

const KILOMETRE = 1000;
/** A time, position and velocity, and perhaps an acceleration. */
const WIDTHS = [7, 10];
/** EME2000 lies 0.02″ from ICRF, and GRAIL's own orbits are in it. */
const FRAMES: readonly (readonly [RegExp, OrbitFrame])[] = [
  [/^(?:[IG]CRF\d?|EME2000|J2000)$/i, 'inertial'],
  [/^(?:ITRF[\w-]*|MOON_PA\w*)$/i, 'body-fixed'],
];
const KEYS = [
  'OBJECT_NAME',
  'CENTER_NAME',
  'REF_FRAME',
  'TIME_SYSTEM',
  'USEABLE_START_TIME',
  'USEABLE_STOP_TIME',
];

/** Follows the message line by line. */
class Sections {
  /** Of the latest segment. */
  metadata = new Map<string, string>();
  private section: 'header' | 'metadata' | 'states' | 'covariance' = 'header';

  /** Whether the line is one of a segment's states. */
  isState(line: string): boolean {
    const [, key = '', value] = /^\s*([a-z_]+)\s*(?:=(.*))?/i.exec(line) ?? [];
    const word = key.toUpperCase();
    if (word === 'META_START') [this.section, this.metadata] = ['metadata', new Map()];
    else if (word === 'META_STOP' || word === 'COVARIANCE_STOP') this.section = 'states';
    else if (word === 'COVARIANCE_START') this.section = 'covariance';
    else if (word === 'CCSDS_OEM_VERS') this.section = 'header';
    else if (this.section === 'metadata' && KEYS.includes(word)) this.metadata.set(word, value?.trim() ?? '');
    // States that no META_STOP precedes are states still.
    else if (this.section !== 'covariance' && /^\s*\d{4}-\d.*:/.test(line) && this.metadata.size > 0)
      return true;
    else return this.section === 'states' && word !== 'COMMENT' && line.trim() !== '';
    return false;
  }
}

function headingOf(path: string, metadata: ReadonlyMap<string, string>, simulated: boolean): Heading {
  const [object, centre, frameName, system] = KEYS.slice(0, 4).map((key) => {
    const value = metadata.get(key);
    if (!value) throw new UnusableFile(path, `a segment's metadata lack ${key}`);
    return value;
  });
  const body = bodyAt(path, centre);
  const frame = FRAMES.find(([pattern]) => pattern.test(frameName))?.[1];
  if (!frame)
    throw new UnusableFile(
      path,
      `its REF_FRAME ${quoted(frameName)} is none of ICRF, GCRF, EME2000, ITRF and MOON_PA`,
    );
  const timeScale = scaleNamed(system);
  if (!timeScale)
    throw new UnusableFile(
      path,
      `its TIME_SYSTEM ${quoted(system)} is none of ${TIME_SCALES.join(', ').toUpperCase()}`,
    );
  return {
    path,
    stream: craftOf(path, object),
    product: 'OEM',
    version: 0,
    frame,
    body,
    simulated,
    timeScale,
    statesScale: true,
    ephemeris: { layout: stateLayout(timeScale, KILOMETRE), object },
  };
}

const natureOf = ({ ephemeris, body, frame, timeScale }: Heading): string =>
  [ephemeris!.object, body, frame, timeScale].join(', ');

export const oem: RecordFormat = {
  products: ['OEM'],

  async recognises(path, start) {
    const head = start.slice(0, HEAD_ROWS);
    if (!head.some((line) => /^\s*CCSDS_OEM_VERS\s*=/i.test(line))) return [];
    const simulated = isSimulated(head.join('\n'));
    const sections = new Sections();
    const headings: Heading[] = [];
    let known: unknown;
    for await (const { first, lines } of readLines(path, quiet)) {
      for (const [i, line] of lines.entries()) {
        if (!sections.isState(line) || sections.metadata === known) continue;
        known = sections.metadata;
        const heading = headingOf(path, sections.metadata, simulated);
        const earlier = headings.find(({ stream }) => stream === heading.stream);
        if (!earlier) headings.push(heading);
        else if (natureOf(earlier) !== natureOf(heading))
          throw new UnusableFile(
            `${path}:${first + i}`,
            `this segment (${natureOf(heading)}) is unlike an earlier one (${natureOf(earlier)}); give each a file of its own`,
          );
      }
    }
    if (headings.length === 0) throw InputError.at(path, undefined, 'holds no records');
    return headings;
  },

  async *read({ stream, ephemeris }, content, growing) {
    const { layout, object } = ephemeris!;
    const sections = new Sections();
    let known: unknown;
    let [from, to] = [NaN, NaN];
    for await (const { first, lines, unterminated } of content.lines()) {
      if (growing && unterminated) return;
      const rows: Row[] = [];
      for (const [i, line] of lines.entries()) {
        if (!sections.isState(line) || sections.metadata.get('OBJECT_NAME') !== object) continue;
        const { metadata } = sections;
        if (metadata !== known)
          [from, to] = KEYS.slice(4).map((key) => Number(timeOf([metadata.get(key) ?? ''], layout)));
        known = metadata;
        const fields = splitFields(line.replace(/^(\s*\d{4}-[\d-]+) (?=\d\d:)/, '$1T'));
        const tag = Number(timeOf(fields, layout));
        const result = !WIDTHS.includes(fields.length)
          ? `expected a time and 6 or 9 numbers between blanks, found ${fields.length} fields`
          : tag < from || tag > to
            ? "the state lies outside its segment's USEABLE times"
            : parseCsvRow(stream, fields.slice(0, 4), layout);
        rows.push({ line: first + i, result, tag });
      }
      yield rows;
    }
  },
};
