import { z } from 'zod';
import { InputError } from '../base/input-error.js';
import { calendarTime, isLeapStamp, PLAIN_TIMES, scaleOfStamp } from '../formats/csv-time.js';
import { fromIso } from '../physics/time.js';
import { convertTag, TIME_SCALES, type TimeScale } from '../physics/time-scales.js';
import { oneOf, type OptionSpecs, type OptionValues, text } from './declare.js';

/** A number is in the scale of --time-scale. */
type Moment = number | { readonly time: number; readonly scale: TimeScale; readonly isLeap: boolean };

function momentOf(given: string): Moment | undefined {
  const stamp = given.trim().replace(/^(\d{4}-\d\d-\d\d)Z$/, '$1T00:00Z');
  const scale = /^\d{4}-/.test(stamp) ? scaleOfStamp(stamp) : undefined;
  if (!scale) return fromIso(stamp);
  const time = calendarTime(stamp, { ...PLAIN_TIMES, scale });
  return typeof time === 'number' ? { time, scale, isLeap: isLeapStamp(stamp) } : undefined;
}

const moment: z.ZodType<Moment> = text.transform(momentOf).pipe(
  z.custom<Moment>((value) => value !== undefined, {
    error: 'must be a date or date-time, such as 2012-03-01 or 2012-03-01T12:00:00',
  }),
);

export const TIME_OPTIONS = {
  timeScale: {
    value: 'scale',
    help: `of --from, --to and input that does not state its own: ${TIME_SCALES.join(', ')}. By default tdb (earth: gps)`,
    schema: oneOf(TIME_SCALES),
  },
  from: {
    value: 'time',
    help: 'first time used, as an ISO date or date-time: in --time-scale, or in UTC with a Z or an offset',
    schema: moment,
  },
  to: { value: 'time', help: 'end of the time used, exclusive', schema: moment },
} as const satisfies OptionSpecs;

export function timeWindowOf({ from, to }: { from?: number; to?: number }): { from?: number; to?: number } {
  if (from !== undefined && to !== undefined && from >= to)
    throw new InputError('--to must be later than --from');
  return { from, to };
}

/** --from and --to in the scale of the run. */
export function windowIn(
  runScale: TimeScale,
  { from, to, timeScale = runScale }: Partial<OptionValues<typeof TIME_OPTIONS>>,
): { from?: number; to?: number } {
  const timeOf = (given: Moment | undefined): number | undefined => {
    if (typeof given !== 'object')
      return given === undefined ? given : convertTag(given, timeScale, runScale);
    return convertTag(given.time, given.scale, runScale) - Number(given.isLeap);
  };
  return timeWindowOf({ from: timeOf(from), to: timeOf(to) });
}
