// The one way to a file's records, whatever its format.
import { isInputError } from '../base/input-error.js';
import type { DataRecord, SourceItem } from '../base/records.js';
import { shortName } from './archive/archive.js';
import { quiet, type Warn } from './bytes.js';
import { convertedBatches } from './convert-times.js';
import { csv } from './csv-records.js';
import type { CsvOptions, DataFile, Heading, RecordFormat, SampledFile } from './data-file.js';
import { withEvenTags } from './even-tags.js';
import { HEAD_ROWS, sampled } from './head-sample.js';
import { horizons } from './horizons.js';
import { LASER_PRODUCT } from './level1b-product.js';
import { level1b } from './level1b.js';
import { contentOf, firstLines } from './lines.js';
import { oem } from './oem.js';

/** The first that recognises a file reads it. Of two files for one time, that of the earlier format serves. */
export const RECORD_FORMATS: readonly RecordFormat[] = [level1b, oem, horizons, csv];

/** The streams that a file holds and that are `wanted`: none for labels, other products and clutter. */
export async function inspectFile(
  path: string,
  options: CsvOptions,
  {
    growing = false,
    wanted = () => true,
  }: { growing?: boolean; wanted?: (heading: Heading) => boolean } = {},
): Promise<SampledFile[]> {
  const { lines, content } = await firstLines(path, HEAD_ROWS);
  for (const format of RECORD_FORMATS) {
    const headings = await format.recognises(path, lines, options);
    const files: SampledFile[] = [];
    for (const heading of headings.filter(wanted))
      files.push(await sampled(heading, format, content, growing));
    if (headings.length > 0) return files;
  }
  return [];
}

async function* ownRecords(file: DataFile, warn: Warn, growing: boolean): AsyncGenerator<SourceItem[]> {
  const { path, stream, product, declaredRecords } = file;
  const { start, end = Infinity } = file.conversion ?? file;
  const format = RECORD_FORMATS.find(({ products }) => products.includes(product))!;
  const name = shortName(path);
  let [time, count] = [start, 0];
  for await (const rows of format.read(file, contentOf(path, warn), growing)) {
    count += rows.length;
    if (rows.length === 0) continue;
    yield rows.map(({ line, result, tag = NaN }): SourceItem => {
      if (typeof result !== 'string') {
        time = result.time;
        return result;
      }
      if (tag >= start && tag <= end) time = tag;
      const detail = `${name}:${line}: ${result}`;
      return { kind: 'set-aside', time, stream, reason: 'malformed', detail };
    });
  }
  if (declaredRecords !== undefined && count !== declaredRecords)
    warn(`${path}: holds ${count} records, but its header says ${declaredRecords}; what is there is used`);
}

/** The file's rows in their own order and the run's time scale, in batches. One that cannot be read is set aside. */
export function readRecords(file: DataFile, warn: Warn, growing: boolean): AsyncIterable<SourceItem[]> {
  const own = ownRecords(file, warn, growing);
  const batches = file.conversion ? convertedBatches(own, file.conversion) : own;
  return file.product === LASER_PRODUCT ? withEvenTags(batches, growing) : batches;
}

/** For a look ahead: as many records as can be read. The reading proper reports what is wrong. */
export async function* soundRecords(file: DataFile): AsyncGenerator<DataRecord[]> {
  try {
    for await (const items of readRecords(file, quiet, false))
      yield items.filter((item) => item.kind !== 'set-aside');
  } catch (error) {
    if (!isInputError(error)) throw error;
  }
}
