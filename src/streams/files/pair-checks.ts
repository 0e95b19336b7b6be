// What the heads of the files tell when ranging and both orbits are set side by side.
import { ORBIT_STREAMS, type RangingRecord, type StreamName, type Vector } from '../../base/records.js';
import { median } from '../../base/statistics.js';
import type { DataFile, SampledFile } from '../../formats/data-file.js';
import { DAY, toIso } from '../../physics/time.js';
import { FileIndex } from './file-index.js';
import { dot } from './orbit-checks.js';
import { windowOver } from './time-shift.js';

const FEWEST_EPOCHS = 24;
const MOST_EPOCHS = 100;
/** Seconds: half the longest usual step of an orbit. */
const SEAM = 30;
/** m; orbits nearer to each other are one orbit. */
const LEAST_SEPARATION = 1;
/** The two changed places between mission phases, so their order is compared only from one day to the next. */
const NEIGHBOURING = 1.5 * DAY;
/** Ranging contradicts the orbits when it misses this share of their change, and so many times their noise. */
const MISSED_SHARE = 0.5;
const NOISE_MULTIPLE = 5;
/** A change that is this much too small or too large is taken for one in another unit. */
const UNIT_RATIO = 5;

export const craftOf = (stream: StreamName): string => stream.slice(-1).toUpperCase();

interface Sighting {
  readonly ranging: RangingRecord;
  /** Metres that the rate adds up to since the head's first record. */
  readonly travelled: number;
  readonly a: Vector;
  readonly b: Vector;
}

interface Trio {
  readonly ranging: SampledFile;
  readonly a: SampledFile;
  readonly b: SampledFile;
  readonly sightings: readonly Sighting[];
}

const between = (from: Vector, to: Vector): Vector => [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
const distanceOf = ({ a, b }: Sighting): number => Math.hypot(...between(a, b));

function trioOf(ranging: SampledFile, files: FileIndex<SampledFile>): Trio | [] {
  const records = ranging.head as readonly RangingRecord[];
  const middle = records[records.length >> 1]?.time;
  const [a, b] = ORBIT_STREAMS.map((stream) =>
    files.within(stream, middle).find(({ head }) => head[0]?.time <= middle && head.at(-1)!.time >= middle),
  );
  if (!a || !b || a.frame !== b.frame) return [];
  const windows = [a.head, b.head].map(windowOver);
  const stride = Math.ceil(records.length / MOST_EPOCHS);
  let travelled = 0;
  const sightings = records.flatMap((record, i): Sighting[] => {
    const before = records[i - 1] ?? record;
    travelled += ((record.time - before.time) * (record.rate + before.rate)) / 2;
    const [first, second] = i % stride === 0 ? windows.map((window) => window.positionAt(record.time)) : [];
    return first && second ? [{ ranging: record, travelled, a: first, b: second }] : [];
  });
  return sightings.length < FEWEST_EPOCHS ? [] : { ranging, a, b, sightings };
}

/** Compares changes, since the range has a bias, and takes medians, since it has blunders and jumps. */
function contradiction(
  sightings: readonly Sighting[],
  measured: (sighting: Sighting) => number,
): string | undefined {
  const changes = (of: (sighting: Sighting) => number, lag: number): number[] =>
    sightings.slice(lag).map((later, i) => of(later) - of(sightings[i]));
  const size = (of: (sighting: Sighting) => number, lag: number): number =>
    median(changes(of, lag).map(Math.abs));
  const miss = (sighting: Sighting): number => measured(sighting) - distanceOf(sighting);
  const lag = sightings.length >> 2;
  const [own, theirs, missed] = [measured, distanceOf, miss].map((of) => size(of, lag));
  if (missed <= MISSED_SHARE * Math.max(own, theirs) || missed <= NOISE_MULTIPLE * size(miss, 1))
    return undefined;
  const hint = Math.max(own / theirs, theirs / own) > UNIT_RATIO ? 'its unit' : 'its sign and its times';
  return `it changes by ${own.toPrecision(3)} m where their distance changes by ${theirs.toPrecision(3)} m, and misses by ${missed.toPrecision(3)} m. Check ${hint}`;
}

const isBAhead = ({ sightings }: Trio): boolean =>
  median(sightings.slice(1).map(({ a, b }, i) => dot(between(a, b), between(sightings[i].a, a)))) > 0;

/** `faults` rule a gravity field out; `doubts` may have another cause. Each is the first of its kind. */
export function pairFindings(files: readonly SampledFile[]): { faults: string[]; doubts: string[] } {
  const index = new FileIndex(files);
  const trios = files
    .filter(({ stream }) => stream === 'ranging')
    .toSorted((a, b) => a.start - b.start)
    .flatMap((ranging) => trioOf(ranging, index));
  const same = trios.find(({ sightings }) => median(sightings.map(distanceOf)) < LEAST_SEPARATION);
  if (same)
    return {
      faults: [`${same.b.path}: holds the same orbit as ${same.a.path}, so one spacecraft is missing`],
      doubts: [],
    };

  const faults = trios.slice(1).flatMap((trio, i) => {
    const before = trios[i];
    if (trio.ranging.start - before.ranging.start > NEIGHBOURING || isBAhead(trio) === isBAhead(before))
      return [];
    const [ahead, behind] = isBAhead(trio) ? 'BA' : 'AB';
    return `${trio.a.path}: spacecraft A and B are swapped here or in ${before.a.path}: ${ahead} flies ahead here, and ${behind} there`;
  });
  const witnesses = [
    ['range', ({ ranging }: Sighting): number => ranging.range],
    ['rate', ({ travelled }: Sighting): number => travelled],
  ] as const;
  const doubts = trios.flatMap(({ ranging, sightings }) =>
    witnesses.flatMap(([name, measured]) => {
      const cause = ranging.lacks?.includes(name) ? undefined : contradiction(sightings, measured);
      return cause === undefined ? [] : `${ranging.path}: the ${name} does not follow the orbits: ${cause}`;
    }),
  );
  return { faults: faults.slice(0, 1), doubts: doubts.slice(0, 1) };
}

/** For each spacecraft that has orbits, but none for the middle of some ranging files, a line that says so. */
export function missingDays(files: readonly DataFile[], middleOf: (file: DataFile) => number): string[] {
  const ranging = files.filter(({ stream }) => stream === 'ranging');
  const index = new FileIndex(files);
  return ORBIT_STREAMS.flatMap((wanted) => {
    // The middle may fall between the last record of one file and the first of the next.
    const bare = ranging.filter(
      (file) => index.within(wanted, middleOf(file) - SEAM, middleOf(file) + SEAM).length === 0,
    );
    if (!files.some(({ stream }) => stream === wanted) || bare.length === 0) return [];
    const more = bare.length > 1 ? `, and for ${bare.length - 1} more ranging files` : '';
    return `${bare[0].path}: the orbit of spacecraft ${craftOf(wanted)} is missing at ${toIso(middleOf(bare[0]))}${more}; ranging without it is set aside`;
  });
}
