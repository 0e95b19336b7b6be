// What a Level-1B header says of its own times and columns, set against how the product is read.
import { InputError } from '../base/input-error.js';
import type { StreamName } from '../base/records.js';
import { scaleTitle, type TimeScale } from '../physics/time-scales.js';
import { calendarTime, PLAIN_TIMES } from './csv-time.js';
import { quoted } from './fields.js';
import { type Mission, MISSION_FACTS } from './missions.js';
import { zoneNamed } from './time-zones.js';

/** By GRACE-FO's names: the column, counted from 1, and the unit. */
type Columns = Readonly<Record<string, readonly [number, RegExp]>>;

const LENGTH = /^m(?:et(?:er|re)s?)?$/i;
const SPEED = /^m(?:et(?:er|re)s?)? ?(?:\/ ?s(?:ec(?:ond)?)?|s-1)$/i;
const ACCELERATION = /^m(?:et(?:er|re)s?)? ?(?:\/ ?s(?:ec(?:ond)?)?(?:\^?2|\*\*2|²|\/s)|s-2)$/i;
const TIME = { gps_time: [1, /^s(?:ec(?:ond)?s?)?$/i] } as const;
const RANGING: Columns = {
  ...TIME,
  biased_range: [2, LENGTH],
  range_rate: [3, SPEED],
  range_accl: [4, ACCELERATION],
  lighttime_corr: [6, LENGTH],
  lighttime_rate: [7, SPEED],
  lighttime_accl: [8, ACCELERATION],
  ant_centr_corr: [9, LENGTH],
  ant_centr_rate: [10, SPEED],
  ant_centr_accl: [11, ACCELERATION],
  qualflg: [16, /^/],
};
const ORBIT: Columns = { ...TIME, xpos: [4, LENGTH], ypos: [5, LENGTH], zpos: [6, LENGTH] };

/** Refuses a YAML header whose list of variables has another order or unit than the product. */
export function requireUsualColumns(path: string, header: readonly string[], stream: StreamName): void {
  const columns = stream === 'ranging' ? RANGING : ORBIT;
  const first = header.findIndex((line) => /^\s*variables\s*:\s*$/.test(line));
  let [name, place] = ['', 0];
  for (let i = first + 1; first >= 0 && i < header.length; i++) {
    const entry = /^\s*-\s*(\w+)\s*:\s*$/.exec(header[i])?.[1];
    if (entry !== undefined) [name, place] = [entry, place + 1];
    if (!Object.hasOwn(columns, name)) continue;
    const [column, unit] = columns[name];
    const stated = /^\s*comment\s*:\s*(\d+)\w\w column/.exec(header[i])?.[1];
    const given = /^\s*units\s*:\s*["']?(.*?)["']?\s*$/.exec(header[i])?.[1];
    // A list may leave variables out, so only a later place than the product's tells.
    const other = stated === undefined ? Math.max(place, column) : Number(stated);
    const fault =
      other !== column
        ? `puts ${name} in column ${other}, where the product has it in column ${column}`
        : given !== undefined &&
          !unit.test(given) &&
          `gives ${name} in ${quoted(given)}, where the product is in SI units`;
    if (fault)
      throw InputError.at(path, i + 1, `the header ${fault}; save such a table as CSV with a header row`);
  }
}

const isTimeKey = (key: string): boolean => /^(?:TIME EPOCH|EPOCH_TIME|TIME[ _](?:SYSTEM|SCALE))\b/.test(key);

/** As in `TIME EPOCH (GPS TIME)` or `TIME SYSTEM : UTC`. */
export function statedScale(entries: ReadonlyMap<string, string>): TimeScale | undefined {
  return [...entries]
    .filter(([key]) => isTimeKey(key))
    .map(([key, value]) => zoneNamed(/\((.*)\)/.exec(key)?.[1] ?? value)?.scale)
    .find(Boolean);
}

/** The scale of the time tags. Refuses tags that count from another epoch. */
export function timeScaleOf(
  path: string,
  entries: ReadonlyMap<string, string>,
  mission: Mission,
): { timeScale: TimeScale; doubts?: string[] } {
  for (const [key, value] of entries) {
    const epoch = isTimeKey(key) ? calendarTime(value.replace(/["']/g, ''), PLAIN_TIMES) : 0;
    // GRACE's epoch is also written in UTC, which was 13 s behind.
    if (typeof epoch === 'number' && epoch !== 0 && !/11:59:47/.test(value))
      throw InputError.at(
        path,
        undefined,
        `its times count from ${quoted(value)}, but Level-1B's count from 2000-01-01 12:00:00; save such a table as CSV, with the unit [s since DATE]`,
      );
  }
  const [own, stated] = [MISSION_FACTS[mission].timeScale, statedScale(entries)];
  // GRAIL's files were written by GRACE's software, so its label may linger.
  return stated === 'gps' && own !== stated
    ? {
        timeScale: own,
        doubts: [`its header says GPS time, which ${mission} did not have; it is read as ${scaleTitle(own)}`],
      }
    : { timeScale: stated ?? own };
}
