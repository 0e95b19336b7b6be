import { doubt } from '../../formats/warn.js';
import { InputError } from '../../base/input-error.js';
import { allConverted } from '../../formats/convert-times.js';
import type { DataFile, SampledFile } from '../../formats/data-file.js';
import type { OtherFile } from '../../formats/other-files.js';
import { inspectFile } from '../../formats/record-formats.js';
import { convertTag, type TimeScale } from '../../physics/time-scales.js';
import { UnusableFile } from '../../formats/ephemeris.js';
import { craftInFileName } from '../../formats/spacecraft-names.js';
import { streamByName } from '../../formats/level1b-header.js';
import { toIso } from '../../physics/time.js';
import { ORBIT_MARGIN, type Reading, spanOf } from './file-source.js';
import { findFiles } from './find-files.js';
import { INSTRUMENT_PRODUCTS, ofOneInstrument } from './instruments.js';
import { craftOf, missingDays } from './pair-checks.js';
import { sumUpClutter, whyUnused } from './passed-over.js';
import { bestFiles } from './twin-files.js';
import { withTrueFrame } from './orbit-checks.js';

/** The file with its span and head, and so its records too, in the scale of the run. */
function inScale(file: SampledFile, to: TimeScale): SampledFile {
  const { timeScale: from = to, start, end, head } = file;
  if (from === to) return file;
  return {
    ...file,
    conversion: { from, to, start, end },
    start: convertTag(start, from, to),
    end: end === undefined ? end : convertTag(end, from, to),
    head: allConverted(head, { from, to }),
  };
}

/** The streams that a file holds, in the run's time scale and their true frame, with a warning where it is at odds with itself. */
export async function streamsIn(
  path: string,
  { csv, roughSky, warn, onFile }: Reading,
  growing: boolean = false,
): Promise<SampledFile[]> {
  const files = await inspectFile(path, csv, { growing });
  for (const { stream, mission, ephemeris } of files) {
    const named = mission ? streamByName(path) : ephemeris && files.length === 1 && craftInFileName(path);
    if (stream !== 'ranging' && named && named !== stream)
      doubt(
        warn,
        `${path}: its name says spacecraft ${craftOf(named)} and its header ${craftOf(stream)}, so the two may be swapped; the header counts`,
      );
  }
  for (const file of files) onFile(file);
  // The header of a Level-1B file may not tell its frame, so the positions have the last word.
  return files
    .map((file) => inScale(file, roughSky.body.timeScale))
    .map((file) => (file.csv ? file : withTrueFrame(file, roughSky, warn)));
}

/** The streams of all files. What is said of the others comes before any refusal, which it may explain. */
async function allStreams(inputs: readonly string[], reading: Reading): Promise<SampledFile[]> {
  const files: SampledFile[] = [];
  const clutter: OtherFile[] = [];
  const all = await findFiles(inputs, reading.warn);
  for (const [i, found] of all.entries()) {
    reading.progress?.(i / all.length, `looking at file ${i + 1} of ${all.length}`);
    try {
      const streams = await streamsIn(found.path, reading);
      files.push(...streams);
      if (streams.length > 0) continue;
      const why = await whyUnused(found);
      if (!why) continue;
      if (why.clutter === undefined) throw new UnusableFile(found.path, why.cause);
      clutter.push(why);
    } catch (error) {
      if (!(error instanceof UnusableFile) || (found.named && inputs.length === 1)) throw error;
      reading.warn(`${error.message}; passed over`);
    }
  }
  sumUpClutter(clutter, reading.say);
  return files;
}

/** The ranging and orbit files among and under the inputs that reach into the window, each day once. */
export async function catalogue(inputs: readonly string[], reading: Reading): Promise<SampledFile[]> {
  const { window, instrument, say, warn } = reading;
  const files = await allStreams(inputs, reading);
  const ranging = files.filter(({ stream }) => stream === 'ranging');
  if (ranging.length === 0) {
    const cause =
      'holds no ranging file (KBR1B, KBR1C, LRI1B, or CSV whose columns a header row or --columns names)';
    throw InputError.at(inputs.join(', '), undefined, cause);
  }
  const { from = -Infinity, to = Infinity } = window;
  const overlaps = (file: DataFile): boolean => {
    const margin = file.stream === 'ranging' ? 0 : ORBIT_MARGIN;
    return file.start < to + margin && (file.end ?? Infinity) >= from - margin;
  };
  if (!ranging.some(overlaps)) {
    const { start, end } = spanOf(ranging);
    throw new InputError(
      `no ranging lies between --from and --to: the input runs from ${toIso(start)} to ${toIso(end)}`,
    );
  }
  const { serving: chosen, remark } = ofOneInstrument(files.filter(overlaps), instrument);
  if (!chosen.some(({ stream }) => stream === 'ranging'))
    throw InputError.at(
      inputs.join(', '),
      undefined,
      `holds no ${INSTRUMENT_PRODUCTS[instrument!]} for --ranging ${instrument}, only the other instrument's ranging`,
    );
  // A choice that the user did not make must not pass in silence.
  const tell = say ?? (instrument ? undefined : warn);
  if (remark !== undefined) tell?.(remark);
  const serving = await bestFiles(chosen, warn);
  const middleOf = ({ start, end = start }: DataFile): number =>
    (Math.max(start, from) + Math.min(Math.max(end, from), to)) / 2;
  for (const message of missingDays(serving, middleOf)) warn(message);
  return serving;
}
