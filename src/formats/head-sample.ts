import { InputError } from '../base/input-error.js';
import type { DataRecord } from '../base/records.js';
import { median } from '../base/statistics.js';
import type { BodyName } from '../physics/bodies/facts.js';
import { BODIES } from '../physics/bodies/index.js';
import { HOUR } from '../physics/time.js';
import type { Heading, RecordFormat, Row, SampledFile } from './data-file.js';
import type { FileContent } from './lines.js';

/** A file without one readable row among this many is refused. */
export const HEAD_ROWS = 200;
/** Seconds: nearly half a low lunar orbit, over which the Moon's rotation shows. */
const HEAD_SECONDS = 3000;
const MOST_HEAD_ROWS = 1500;
/** Seconds. Days that are taken for seconds lie closer together. */
const SHORTEST_STEP = 0.005;

/** Whether a head is as long as heads get, so that more rows would tell no more. */
export const isWholeHead = (head: readonly DataRecord[]): boolean =>
  head.length >= MOST_HEAD_ROWS || (head.length > 0 && head.at(-1)!.time - head[0].time >= HEAD_SECONDS);

/** The median distance from the centre; NaN without positions. */
export const orbitRadius = (records: readonly DataRecord[]): number =>
  median(
    records.flatMap((record) => (record.kind === 'ranging' ? [] : Math.hypot(record.x, record.y, record.z))),
  );

/** The body about which the positions would be a low orbit. */
export function bodyByRadius(records: readonly DataRecord[]): BodyName | undefined {
  const distance = orbitRadius(records);
  return Object.values(BODIES).find(
    ({ radius, limits }) => distance >= limits.lowest * radius && distance <= limits.highest * radius,
  )?.name;
}

/** In time order, one for each time. */
export const inOrder = (records: readonly DataRecord[]): DataRecord[] =>
  records.toSorted((a, b) => a.time - b.time).filter(({ time }, i, all) => time !== all[i - 1]?.time);

/** Headers may round to the second. */
const isAt = (time: number | undefined, declared: number | undefined): boolean =>
  Math.abs(time! - declared!) < 1;

/**
 * The stream with its head and span. Rows may come in any order, so all are read unless the first and last bear the
 * header's span out. A mission's file that is `growing` is taken to end where its header says.
 */
export async function sampled(
  heading: Heading,
  format: RecordFormat,
  content: FileContent,
  growing: boolean,
): Promise<SampledFile> {
  const { path, mission, declaredStart, declaredEnd } = heading;
  const kept: DataRecord[] = [];
  let [count, start, end, before, isFull] = [0, Infinity, -Infinity, NaN, false];
  let first: Row | undefined;
  let isDeclared: boolean | undefined = mission && growing ? true : undefined;
  for await (const rows of format.read(heading, content, growing && mission !== undefined)) {
    first ??= rows[0];
    for (const { result } of rows) {
      if (typeof result !== 'string') {
        if (!isFull) kept.push(result);
        // A mission's records are close together, so a time on its own is a damaged one.
        const other = mission ? before : result.time;
        if (Math.abs(result.time - other) < HOUR) {
          start = Math.min(start, other, result.time);
          end = Math.max(end, other, result.time);
        }
        before = result.time;
      }
      isFull ||=
        ++count >= HEAD_ROWS &&
        (count >= MOST_HEAD_ROWS || !kept[0] || Math.abs(kept.at(-1)!.time - kept[0].time) >= HEAD_SECONDS);
    }
    if (!isFull || !mission) continue;
    isDeclared ??= isAt(start, declaredStart) && isAt(await format.lastTime?.(heading), declaredEnd);
    if (isDeclared || kept.length === 0) break;
  }
  const head = inOrder(kept);
  const refusal = (cause: string, row?: Row): InputError =>
    InputError.at(path, row?.line, row ? `${row.result as string}; ${cause}` : cause);
  if (mission) {
    // A single unreadable row is that of a file cut off early, not a sign of another layout.
    if (head.length === 0 && count > 1) throw refusal('the rows after it are unreadable too', first);
    if (start === Infinity) start = head[0]?.time ?? declaredStart ?? Infinity;
    if (start === Infinity) throw refusal('holds no records, and its header no time', first);
    end = Math.max(end, start, (isDeclared ? declaredEnd : undefined) ?? start);
    return { ...heading, start, end, head };
  }
  if (head.length > 1 && median(head.slice(1).map(({ time }, i) => time - head[i].time)) < SHORTEST_STEP)
    throw refusal(
      `the times lie less than ${SHORTEST_STEP} s apart, so they look like days: give their column the unit [jd], [mjd] or, for the day numbers of a spreadsheet, [d since 1899-12-30]`,
    );
  if (start === Infinity) throw refusal(first ? 'no row is readable' : 'holds no records', first);
  return { body: bodyByRadius(head), ...heading, start, end, head };
}
