// A topography file, known by its content: a PDS3 label, the image beside one, or shape coefficients.
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../base/input-error.js';
import type { LunarFrame } from '../physics/bodies/lunar-frames.js';
import { type Coefficients, MAX_FIELD_DEGREE } from '../physics/field.js';
import { listArchive } from './archive/archive.js';
import { quiet, readBytes, type Warn } from './bytes.js';
import { A_MODEL, knownFile } from './known-files.js';
import { firstLines } from './lines.js';
import { LIMITS } from './limits.js';
import { type HeightImage, imagePointer, readHeightImage } from './pds-image.js';
import { isPdsLabel, PdsLabel } from './pds-label.js';
import { NO_TOPOGRAPHY, readShapeCoefficients } from './shape-coefficients.js';

export type Topography = (HeightImage | { readonly shape: Coefficients }) & {
  readonly name: string;
  /** Where the file tells. */
  readonly frame?: LunarFrame;
};

/** Averaging an image to so many lines for each degree takes 0.6 % from the highest degree, and less from the others. */
const LINES_A_DEGREE = 8;
/** Finer relief than the degree asked for still adds to its gravity. */
const LEAST_DETAIL = 180;

const stemOf = (path: string): string => basename(path).replace(/(\.\w{1,5})?(\.gz)?$/i, '');
const plainName = (path: string): string => basename(path).toLowerCase().replace(/\.gz$/, '');

function frameIn(text: string): LunarFrame | undefined {
  const meanEarth = /mean[\s_-]*earth|MOON_ME/i.test(text);
  return meanEarth === /principal|MOON_PA/i.test(text)
    ? undefined
    : meanEarth
      ? 'mean-earth'
      : 'principal-axes';
}

/** As in `Moon_LOLA_shape_pa_719.sh` and `MoonTopo2600p.shape`. */
const frameOfName = (path: string): LunarFrame | undefined =>
  /[_-]pa(?:[_.-]|$)|^MoonTopo\d+p\b/i.test(basename(path)) ? 'principal-axes' : undefined;

/** Labels name their files in capitals, and the archive serves them in lower case. */
async function beside(path: string, names: readonly string[]): Promise<string | undefined> {
  const folder = dirname(path);
  const paths = await readdir(folder).then(
    (entries) => entries.map((entry) => join(folder, entry)),
    async () => (await listArchive(folder, quiet).catch(() => undefined)) ?? [],
  );
  return names.flatMap((name) => paths.filter((one) => plainName(one) === plainName(name)))[0];
}

async function labelIn(path: string): Promise<PdsLabel | undefined> {
  const { lines } = await firstLines(path, LIMITS.headerLines, (line) => line.trim() === 'END');
  const text = lines.join('\n');
  return isPdsLabel(text) ? new PdsLabel(path, text) : undefined;
}

async function isBinary(path: string): Promise<boolean> {
  for await (const chunk of readBytes(path, quiet))
    return chunk.includes(0) && chunk.some((byte) => byte > 0 && byte < 9);
  return false;
}

/** The file of the values, and the label if there is one. */
async function locate(given: string): Promise<{ data: string; label?: PdsLabel }> {
  const members = await listArchive(given, quiet);
  const labels = members?.filter((member) => plainName(member).endsWith('.lbl'));
  const path = labels?.length === 1 ? labels[0] : given;
  const own = await labelIn(path);
  if (own) {
    const { file, skip } = imagePointer(own);
    if (file === undefined && skip > 0) return { data: path, label: own };
    const table = own.text('^SHADR_COEFFICIENTS_TABLE')?.match(/"([^"]+)"/)?.[1];
    const names = [table ?? file ?? [], `${stemOf(path)}.img`].flat();
    // A pair that was renamed together goes before another image of the old name.
    const data =
      (await beside(path, names.toReversed())) ?? own.refuse(`its image ${names[0]} is not beside it`);
    return { data, label: table === undefined ? own : undefined };
  }
  const known = plainName(path).endsWith('.img') ? undefined : await knownFile(path);
  // A shape may be written as a gravity model is.
  if (known && known.cause !== A_MODEL)
    throw InputError.at(path, undefined, `is no topography: it ${known.cause}`);
  if (!plainName(path).endsWith('.img') && !(await isBinary(path))) return { data: path };
  const name = `${stemOf(path)}.lbl`;
  const labelPath = await beside(path, [name, `${basename(path)}.lbl`]);
  const label = labelPath === undefined ? undefined : await labelIn(labelPath);
  if (label) return { data: path, label };
  const pds4 = await beside(path, [`${stemOf(path)}.xml`, `${stemOf(path)}.lblx`]);
  const cause =
    pds4 === undefined ? NO_TOPOGRAPHY : `has the PDS4 label ${basename(pds4)}, which is not read`;
  throw InputError.at(path, undefined, `${cause}. An image needs its label, ${name}, beside it`);
}

/** The files that reading `path` takes. */
export async function topographyFiles(path: string): Promise<string[]> {
  const { data, label } = await locate(path);
  return [path, data, label?.path ?? path];
}

/** With the detail that the gravity of the relief needs to `degree`. */
export async function readTopography(path: string, degree: number, warn: Warn): Promise<Topography> {
  const { data, label } = await locate(path);
  const detail = Math.max(degree, LEAST_DETAIL);
  if (!label) {
    const { shape, header } = await readShapeCoefficients(data, Math.min(2 * detail, MAX_FIELD_DEGREE), warn);
    return { name: stemOf(data), shape, frame: frameIn(header.join(' ')) ?? frameOfName(data) };
  }
  return {
    name: label.text('PRODUCT_ID') ?? stemOf(data),
    frame: frameIn(label.text('COORDINATE_SYSTEM_NAME') ?? '') ?? frameOfName(data),
    ...(await readHeightImage(label, data, LINES_A_DEGREE * detail, warn)),
  };
}
