import type { Exclusion } from '../base/intervals.js';
import { csvRow } from '../formats/csv.js';
import { scaleTitle, type TimeScale } from '../physics/time-scales.js';
import type { Alarm } from './alarms.js';
import type { StreamEvent } from './stream-events.js';

export const eventsCsv = (events: readonly StreamEvent[]): string[] =>
  [
    ['start', 'end', 'stream', 'kind', 'size', 'unit', 'detail'],
    ...events.map(({ start, end, stream, kind, size = '', unit, detail }) => [
      start,
      end,
      stream,
      kind,
      size,
      unit,
      detail,
    ]),
  ].map(csvRow);

export const alarmsCsv = (alarms: readonly Alarm[]): string[] =>
  [
    ['start', 'end', 'stream', 'kind', 'state', 'acknowledged', 'withdrawn', 'id', 'text'],
    ...alarms
      .toSorted((a, b) => a.start - b.start)
      .map(({ start, end, stream, kind, state, acknowledged, withdrawn = false, id, text }) => [
        start,
        end ?? '',
        stream ?? '',
        kind,
        state,
        String(acknowledged),
        String(withdrawn),
        id,
        text,
      ]),
  ].map(csvRow);

/** As `--exclude` reads them. */
export const exclusionsCsv = (exclusions: readonly Exclusion[], scale: TimeScale): string[] =>
  [
    [`start [${scaleTitle(scale)}]`, `end [${scaleTitle(scale)}]`, 'reason'],
    ...exclusions.map(({ start, end, reason }) => [start, end, reason]),
  ].map(csvRow);
