import { setAside, type SourceItem, streamOf } from '../../base/records.js';
import type { Warn } from '../../formats/bytes.js';
import type { CsvOptions, DataFile, SampledFile } from '../../formats/data-file.js';
import { MISSION_FACTS } from '../../formats/missions.js';
import type { Sky } from '../../physics/sky.js';
import { DAY } from '../../physics/time.js';
import { type Lane, mergeByTime } from '../merge-by-time.js';
import { type Source, USUAL_STEP } from '../source.js';
import { inertialRecords } from './inertial-records.js';
import type { Instrument } from './instruments.js';
import { Overlaps } from './overlaps.js';
import { sortRows } from './sort-rows.js';

export interface TimeWindow {
  readonly from?: number;
  /** Exclusive. */
  readonly to?: number;
}

/** How files are read. */
export interface Reading {
  readonly window: TimeWindow;
  readonly csv: CsvOptions;
  readonly instrument?: Instrument;
  /** Turns body-fixed orbits to ICRF. */
  readonly sky: Sky;
  /** The built-in series, which cover every date and are close enough for telling one frame from another. */
  readonly roughSky: Sky;
  readonly warn: Warn;
  /** Hears what is no cause for a warning. */
  readonly say?: Warn;
  /** Hears how far the look at the files has got. */
  readonly progress?: (fraction: number, label: string) => void;
  /** Hears of each file, with its doubts and the time scale in which it is read. */
  readonly onFile: (file: SampledFile) => void;
}

export interface InputFile extends DataFile {
  /** Its records before this time came after the log had been closed there. */
  readonly lateBefore?: number;
}

/** Seconds of orbit taken beyond the window, for the interpolation at its ends. */
export const ORBIT_MARGIN = 60;

/** Whether an item belongs to the run. */
export function isWithin({ from = -Infinity, to = Infinity }: TimeWindow, item: SourceItem): boolean {
  const margin = streamOf(item) === 'ranging' ? 0 : ORBIT_MARGIN;
  return item.time >= from - margin && item.time < to + margin;
}

/** The file's records within the window, in time order. */
async function* fileRecords(file: InputFile, { window, sky, warn }: Reading): AsyncGenerator<SourceItem[]> {
  const { lateBefore } = file;
  const unlessLate = (item: SourceItem): SourceItem =>
    item.time >= lateBefore!
      ? item
      : {
          ...(item.kind === 'set-aside'
            ? item
            : setAside(item, 'late', 'its file was added to a run that had gone past it')),
          noticedAt: lateBefore,
        };
  for await (const rows of sortRows(file.stream, inertialRecords(file, sky, warn, false))) {
    const within = rows.filter((item) => isWithin(window, item));
    yield lateBefore === undefined ? within : within.map(unlessLate);
  }
}

export function spanOf(files: readonly DataFile[]): Source['span'] {
  return {
    start: files.reduce((first, { start }) => Math.min(first, start), Infinity),
    end: files.reduce((last, { start, end = start + DAY }) => Math.max(last, end), -Infinity),
  };
}

export function spacecraftOf(files: readonly DataFile[]): Source['spacecraft'] {
  const mission = files.find((file) => file.mission)?.mission;
  return mission && MISSION_FACTS[mission].spacecraft;
}

function recordsWithin(
  { from = -Infinity, to = Infinity }: TimeWindow,
  { start, end = start + DAY, declaredRecords }: DataFile,
): number {
  const seconds = Math.max(0, Math.min(end, to) - Math.max(start, from));
  return (
    seconds * (declaredRecords && end > start ? Math.min(1, declaredRecords / (end - start)) : 1 / USUAL_STEP)
  );
}

export function fileSource(files: readonly InputFile[], reading: Reading): Source {
  const { window } = reading;
  const { start, end } = spanOf(files.filter(({ stream }) => stream === 'ranging'));
  const has = (stream: string): boolean => files.some((file) => file.stream === stream);
  function read(from: number): AsyncIterable<readonly SourceItem[]> {
    // A stored run may know a file only by its header's end, which may be wrong, so a day's grace is given.
    const needed = files.filter(
      (file) => Math.max((file.end ?? Infinity) + DAY, file.lateBefore ?? -Infinity) >= from,
    );
    const overlaps = new Overlaps(needed);
    const laneOf = (file: InputFile): Lane => ({
      start: file.start,
      open: () => overlaps.mark(file, fileRecords(file, reading)),
    });
    return overlaps.resolve(mergeByTime(needed.map(laneOf)));
  }
  return {
    span: { start: Math.max(start, window.from ?? start), end: Math.min(end, window.to ?? end) },
    epochs: files.reduce(
      (sum, file) => sum + (file.stream === 'ranging' ? recordsWithin(window, file) : 0),
      0,
    ),
    hasOrbits: has('orbit-a') && has('orbit-b'),
    spacecraft: spacecraftOf(files),
    simulated: files.some(({ simulated }) => simulated),
    read,
  };
}
