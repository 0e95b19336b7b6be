// Looks for a time shift between the ranging files and the orbit files, and puts it in words.
import type { DataRecord } from '../../base/records.js';
import type { DataFile, SampledFile } from '../../formats/data-file.js';
import { inOrder } from '../../formats/head-sample.js';
import { soundRecords } from '../../formats/record-formats.js';
import { HOUR } from '../../physics/time.js';
import { scaleOffset, scaleTitle, TIME_SCALES, type TimeScale } from '../../physics/time-scales.js';
import { FileIndex } from './file-index.js';
import type { TimeWindow } from './file-source.js';
import { type Samples, timeShiftOf } from './time-shift.js';

/** Seconds: some revolutions. Over less than one, a smooth error of the orbits may pass for a shift. */
const SAMPLE_LENGTH = 12 * HOUR;
/** Of the files whose heads look shifted, so many are read further. */
const MOST_SUSPECTS = 3;
/** How near a shift must be to the difference of two scales: seconds, and a share of it. */
const MATCH = { seconds: 0.5, share: 0.02 };

/** The ranging, then the orbits of A and B. */
type Trio = readonly SampledFile[];

function trioAt(time: number, ranging: SampledFile, files: FileIndex<SampledFile>): Trio[] {
  const [[a], [b]] = [files.within('orbit-a', time), files.within('orbit-b', time)];
  return a && b && a.frame === b.frame ? [[ranging, a, b]] : [];
}

/** Of the records, which by default are the trio's heads. */
const samplesOf = (trio: Trio, [ranging, ...orbits] = trio.map(({ head }) => head)): Samples => ({
  ranging,
  orbits,
  hasRange: !trio[0].lacks?.includes('range'),
});

async function recordsFrom(start: number, file: DataFile): Promise<DataRecord[]> {
  const records: DataRecord[] = [];
  for await (const batch of soundRecords(file)) {
    const within = batch.filter(({ time }) => time >= start && time < start + SAMPLE_LENGTH);
    if (records.length > 0 && within.length === 0) break;
    records.push(...within);
  }
  return inOrder(records);
}

/** The true scales of ranging and orbits that would make the shift. A file that states its scale is believed. */
function explanation(shift: number, [ranging, orbit]: Trio): string {
  const time = ranging.start;
  const candidates = ({ statesScale, timeScale }: DataFile): readonly TimeScale[] =>
    statesScale ? [timeScale!] : TIME_SCALES;
  const read = scaleOffset(time, ranging.timeScale!, orbit.timeScale!);
  const [best] = candidates(ranging)
    .flatMap((own) =>
      candidates(orbit).map((theirs) => ({
        own,
        theirs,
        // To a tenth, so that TDB and TT tie.
        miss: Math.round(10 * Math.abs(scaleOffset(time, own, theirs) - read - shift)) / 10,
        misread: Number(own !== ranging.timeScale) + Number(theirs !== orbit.timeScale),
      })),
    )
    .filter(({ miss, misread }) => misread > 0 && miss <= MATCH.seconds + MATCH.share * Math.abs(shift))
    .sort((a, b) => a.misread - b.misread || a.miss - b.miss);
  if (!best) return '';
  const exact = scaleOffset(time, best.own, best.theirs) - read;
  return `. Ranging in ${scaleTitle(best.own)} and orbits in ${scaleTitle(best.theirs)} would make ${Number(exact.toFixed(3))} s; if that is so, name the scale in each file's header, as in "time [UTC]"`;
}

/** A warning, if the start of the ranging, or that of a later file, is shifted by other than `timeBias`. */
export async function shiftFinding(
  files: readonly SampledFile[],
  { from = -Infinity }: TimeWindow,
  timeBias: number,
): Promise<string | undefined> {
  const startOf = ({ start }: DataFile): number => Math.max(start, from);
  const index = new FileIndex(files);
  const [first, ...later] = files
    .filter(
      ({ stream, lacks }) => stream === 'ranging' && !(lacks?.includes('range') && lacks.includes('rate')),
    )
    .sort((a, b) => a.start - b.start)
    .flatMap((file) =>
      trioAt((startOf(file) + Math.min(file.end ?? Infinity, startOf(file) + HOUR)) / 2, file, index),
    );
  const suspects = later.filter((trio) => timeShiftOf(samplesOf(trio), timeBias) !== undefined);
  for (const trio of first ? [first, ...suspects.slice(0, MOST_SUSPECTS)] : []) {
    const records = await Promise.all(trio.map((file) => recordsFrom(startOf(trio[0]), file)));
    const shift = timeShiftOf(samplesOf(trio, records), timeBias);
    if (shift !== undefined)
      return `${trio[0].path}: ranging and orbits disagree as a time shift would make them: the true time of a ranging record less its tag is ${shift.toFixed(1)} s (--time-bias ${shift.toFixed(1)})${explanation(shift, trio)}`;
  }
  return undefined;
}
