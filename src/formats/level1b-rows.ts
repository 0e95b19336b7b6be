// The columns of ranging and orbit rows. The flags stand after every value that is used, so a row that is
// cut off inside such a value always lacks a column.
import type { DataRecord, OrbitRecord, RangingRecord, StreamName } from '../base/records.js';
import { DAY } from '../physics/time.js';
import { notANumber, parseNumber, quoted } from './fields.js';

/** A record, or the cause why the row is none. */
export type RowResult = DataRecord | string;

const COLUMNS = 16;
/** GRAIL's ranging has four temperature columns more. */
const MOST_RANGING_COLUMNS = 20;
const FLAGS = /^[01]{8}$/;

/** 1990 to 2100. */
export const isPlausibleTime = (time: number): boolean => time > -3653 * DAY && time < 36_525 * DAY;

/** A column, counted from 0, and the size beyond which its value is no measurement but a fill value or damage. */
interface Column {
  readonly index: number;
  readonly name: string;
  readonly absurd: number;
}

const withCorrections = (index: number, name: string, absurd: number): Column[] => [
  { index, name, absurd },
  { index: index + 4, name: `time-of-flight correction of the ${name}`, absurd },
  { index: index + 7, name: `antenna correction of the ${name}`, absurd },
];

const RANGING = [
  withCorrections(1, 'range', 1e10),
  withCorrections(2, 'range rate', 1e5),
  withCorrections(3, 'range acceleration', 1e4),
];
const POSITION = ['x', 'y', 'z'].map((name, k) => [{ index: 3 + k, name: `position ${name}`, absurd: 1e9 }]);

/** Each quantity is the sum of its columns. */
function readQuantities(fields: readonly string[], quantities: readonly Column[][]): number[] | string {
  const sums = [0, 0, 0];
  for (let k = 0; k < quantities.length; k++) {
    for (const { index, name, absurd } of quantities[k]) {
      const value = parseNumber(fields[index]);
      if (!(Math.abs(value) < absurd)) {
        const fault = Number.isNaN(value)
          ? notANumber(fields[index])
          : `impossibly large: ${quoted(fields[index])}`;
        return `the ${name} (column ${index + 1}) is ${fault}`;
      }
      sums[k] += value;
    }
  }
  return sums;
}

function rangingRow(time: number, fields: readonly string[]): RangingRecord | string {
  const flags = fields[COLUMNS - 1];
  if (!FLAGS.test(flags))
    return `the flags (column ${COLUMNS}) are not eight binary digits: ${quoted(flags)}`;
  const sums = readQuantities(fields, RANGING);
  if (typeof sums === 'string') return sums;
  return {
    kind: 'ranging',
    time,
    range: sums[0],
    rate: sums[1],
    acceleration: sums[2],
    flags: parseInt(flags, 2),
  };
}

function orbitRow(kind: OrbitRecord['kind'], time: number, fields: readonly string[]): OrbitRecord | string {
  const position = readQuantities(fields, POSITION);
  return typeof position === 'string'
    ? position
    : { kind, time, x: position[0], y: position[1], z: position[2] };
}

export function parseRow(stream: StreamName, fields: readonly string[]): RowResult {
  const most = stream === 'ranging' ? MOST_RANGING_COLUMNS : COLUMNS;
  if (fields.length < COLUMNS || fields.length > most)
    return `expected ${most === COLUMNS ? most : `${COLUMNS} to ${most}`} columns between blanks, found ${fields.length}${fields[0]?.includes(';') ? '; semicolons do not part Level-1B columns' : ''}`;
  const time = parseNumber(fields[0]);
  if (!isPlausibleTime(time))
    return `the time is not seconds past J2000 in the years 1990 to 2100: ${quoted(fields[0])}`;
  return stream === 'ranging' ? rangingRow(time, fields) : orbitRow(stream, time, fields);
}

const MOST_FLAGS = 0xff;

/** From numbers that need no correction: the time, three values, and for ranging the flags. */
export function recordOf(stream: StreamName, values: readonly unknown[]): RowResult {
  const quantities = stream === 'ranging' ? RANGING : POSITION;
  const count = stream === 'ranging' ? 5 : 4;
  if (values.length !== count || values.some((value) => typeof value !== 'number'))
    return `expected ${count} numbers`;
  const [time, first, second, third, flags] = values as number[];
  if (!isPlausibleTime(time)) return `the time is not seconds past J2000 in the years 1990 to 2100: ${time}`;
  const absurd = quantities.find(([{ absurd: limit }], k) => !(Math.abs(values[1 + k] as number) < limit));
  if (absurd) return `the ${absurd[0].name} is impossibly large`;
  if (stream !== 'ranging') return { kind: stream, time, x: first, y: second, z: third };
  if (!Number.isInteger(flags) || flags < 0 || flags > MOST_FLAGS)
    return `the flags are not a whole number from 0 to ${MOST_FLAGS}`;
  return { kind: stream, time, range: first, rate: second, acceleration: third, flags };
}
