import { InputError } from '../base/input-error.js';
import { setAside, type SourceItem, streamOf } from '../base/records.js';
import type { Warn } from '../formats/bytes.js';
import { inspectLevel1b, type Level1bFile, readLevel1b } from '../formats/level1b.js';
import { DAY, toIso } from '../moon/time.js';
import { findFiles } from './find-files.js';
import { type Lane, mergeByTime } from './merge-by-time.js';
import { sortRows } from './sort-rows.js';
import type { Source } from './source.js';

export interface TimeWindow {
  readonly from?: number;
  /** Exclusive. */
  readonly to?: number;
}

export interface InputFile extends Level1bFile {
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
async function* fileRecords(file: InputFile, window: TimeWindow, warn: Warn): AsyncGenerator<SourceItem[]> {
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
  for await (const rows of sortRows(file.stream, readLevel1b(file, warn))) {
    const within = rows.filter((item) => isWithin(window, item));
    yield lateBefore === undefined ? within : within.map(unlessLate);
  }
}

/** Where a spacecraft's day is there in both frames, the inertial file serves. */
export function withoutSpareOrbits(files: readonly Level1bFile[]): Level1bFile[] {
  const hasInertialTwin = (file: Level1bFile): boolean =>
    files.some(
      (other) =>
        other.frame === 'inertial' &&
        other.stream === file.stream &&
        Math.abs(other.start - file.start) < DAY / 2,
    );
  return files.filter((file) => file.frame !== 'body-fixed' || !hasInertialTwin(file));
}

/** The ranging and orbit files among and under the inputs. */
export async function catalogue(
  inputs: readonly string[],
  window: TimeWindow,
  warn: Warn,
): Promise<Level1bFile[]> {
  const files: Level1bFile[] = [];
  for (const { path, named } of await findFiles(inputs, warn)) {
    const file = await inspectLevel1b(path);
    if (file) files.push(file);
    else if (named && inputs.length === 1)
      throw InputError.at(path, 1, 'not a Level-1B ranging or orbit file');
    else if (named) warn(`${path}: not a Level-1B ranging or orbit file; passed over`);
  }
  const ranging = files.filter(({ stream }) => stream === 'ranging');
  if (ranging.length === 0)
    throw InputError.at(inputs.join(', '), undefined, 'holds no ranging file (KBR1B or KBR1C)');
  const { from = -Infinity, to = Infinity } = window;
  const overlaps = (file: Level1bFile, margin: number): boolean =>
    file.start < to + margin && (file.end ?? Infinity) >= from - margin;
  if (!ranging.some((file) => overlaps(file, 0))) {
    const { start, end } = spanOf(ranging);
    throw new InputError(
      `no ranging lies between --from and --to: the input runs from ${toIso(start)} to ${toIso(end)}`,
    );
  }
  return withoutSpareOrbits(
    files.filter((file) => overlaps(file, file.stream === 'ranging' ? 0 : ORBIT_MARGIN)),
  );
}

function spanOf(files: readonly Level1bFile[]): Source['span'] {
  return {
    start: Math.min(...files.map(({ start }) => start)),
    end: Math.max(...files.map(({ start, end }) => end ?? start + DAY)),
  };
}

export function fileSource(files: readonly InputFile[], window: TimeWindow, warn: Warn): Source {
  const { start, end } = spanOf(files.filter(({ stream }) => stream === 'ranging'));
  const has = (stream: string): boolean => files.some((file) => file.stream === stream);
  const laneOf = (file: InputFile): Lane => ({
    start: file.start,
    open: () => fileRecords(file, window, warn),
  });
  return {
    span: { start: Math.max(start, window.from ?? start), end: Math.min(end, window.to ?? end) },
    hasOrbits: has('orbit-a') && has('orbit-b'),
    isLunar: files.every(({ mission, frame }) => mission === 'GRAIL' && frame !== 'body-fixed'),
    simulated: files.some(({ simulated }) => simulated),
    // A header's end may be wrong, so a day's grace is given.
    read: (from) =>
      mergeByTime(
        files
          .filter((file) => Math.max((file.end ?? Infinity) + DAY, file.lateBefore ?? -Infinity) >= from)
          .map(laneOf),
      ),
  };
}
