// A run's normal equations as files. docs/scaling.md describes the format.
import { mkdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../base/input-error.js';
import { rename } from '../base/rename.js';
import type { Snapshot } from '../estimator/estimator.js';
import type { Normals } from '../estimator/normals.js';
import type { EstimatorSettings, Problem } from '../estimator/problem.js';
import { PARAMETER_NAMES, Unknowns } from '../estimator/unknowns.js';
import { formatGfc } from '../formats/gfc.js';
import { readGravityModel } from '../formats/gravity-model.js';
import { MAX_FIELD_DEGREE, withDegree } from '../physics/field.js';
import { type CheckedFile, readChecked, writeChecked } from './checked-file.js';
import { BODY_NAMES } from '../physics/bodies/facts.js';

export const FOLDER = 'normals';
const INDEX = 'normals.json';
const FORMAT = 1;

const checkedFile = z.object({
  name: z.string().regex(/^[\w.-]+$/),
  bytes: z.int().min(0),
  sha256: z.string(),
});
const indexSchema = z.object({
  format: z.literal(FORMAT),
  frame: z.string(),
  simulated: z.boolean(),
  doubts: z.array(z.object({ kind: z.string(), text: z.string() })).optional(),
  start: z.number(),
  end: z.number(),
  arcs: z.int().positive(),
  squares: z.number().min(0),
  leftOverSquares: z.number().min(0),
  redundancy: z.number().min(0),
  settings: z.looseObject({
    body: z.enum(BODY_NAMES).optional(),
    degree: z.int().min(2).max(MAX_FIELD_DEGREE),
    estimate: z
      .array(z.enum(PARAMETER_NAMES))
      .refine(
        (names) => names.join() === PARAMETER_NAMES.filter((name) => names.includes(name)).join(),
        `must be in the order ${PARAMETER_NAMES.join(', ')}`,
      ),
    forces: z.array(z.string()),
    k2: z.number(),
    k3: z.number(),
    timeBias: z.number().optional(),
  }),
  files: z.object({ matrix: checkedFile, rightSide: checkedFile, point: checkedFile, prior: checkedFile }),
});
type Index = z.infer<typeof indexSchema>;

export interface StoredNormals extends Normals, Pick<Index, 'frame' | 'simulated' | 'doubts'> {
  /** As the user gave it. */
  readonly path: string;
  readonly checksum: string;
  /** The file that has the checksums of all the others. */
  readonly index: string;
}

/** An earlier export stays until this one is whole. */
export async function exportNormals(
  runFolder: string,
  { prior, settings }: Problem,
  { matrix, dense }: Snapshot,
  about: Pick<Index, 'frame' | 'simulated' | 'doubts'>,
): Promise<void> {
  const { rightSide, squares, outOfBandSquares: leftOverSquares, redundancy, arcs } = dense.totals;
  const sums = { squares, leftOverSquares, redundancy, arcs };
  const draft = join(runFolder, `.${FOLDER}.part`);
  await rm(draft, { recursive: true, force: true });
  await mkdir(draft);
  const files = {
    matrix: await writeChecked(
      draft,
      'matrix.f64',
      Array.from({ length: matrix.size }, (_, i) => matrix.row(i)),
    ),
    rightSide: await writeChecked(draft, 'right-side.f64', [rightSide]),
    point: await writeChecked(draft, 'point.f64', [dense.point]),
    prior: await writeChecked(draft, 'prior.gfc', [
      Buffer.from(formatGfc({ ...withDegree(prior, settings.degree), errors: undefined }, {})),
    ]),
  };
  const start = dense.arcs.reduce((first, [time]) => Math.min(first, time), Infinity);
  const index = { format: FORMAT, ...about, start, end: dense.last.end, ...sums, settings, files };
  await writeFile(join(draft, INDEX), `${JSON.stringify(index, undefined, 2)}\n`);
  await rm(join(runFolder, FOLDER), { recursive: true, force: true });
  await rename(draft, join(runFolder, FOLDER));
}

async function findIndex(path: string): Promise<{ folder: string; text: string }> {
  await stat(path).catch((error: unknown) => {
    throw InputError.unreadable(path, error);
  });
  for (const folder of [join(path, FOLDER), path]) {
    const text = await readFile(join(folder, INDEX), 'utf8').catch(() => undefined);
    if (text !== undefined) return { folder, text };
  }
  throw InputError.at(
    path,
    undefined,
    'is no folder with normal equations. Repeat its replay command with --export',
  );
}

function parseIndex(file: string, text: string): Index {
  let content: { format?: unknown } | null;
  try {
    content = JSON.parse(text.replace(/^\uFEFF/, '')) as typeof content;
  } catch (error) {
    throw InputError.at(file, undefined, `not JSON: ${(error as Error).message}`);
  }
  if (typeof content?.format === 'number' && content.format !== FORMAT)
    throw InputError.at(
      file,
      undefined,
      `has format ${content.format}, and this version of ebbflow reads format ${FORMAT}`,
    );
  const { data, error } = indexSchema.safeParse(content);
  if (error)
    throw InputError.at(file, undefined, `${error.issues[0].path.join('.')}: ${error.issues[0].message}`);
  return data;
}

/** `path` is a run, or its folder of normal equations. The matrix stays on the disk. */
export async function readNormals(path: string, warn: (message: string) => void): Promise<StoredNormals> {
  const { folder, text } = await findIndex(path);
  const { files, settings, frame, simulated, doubts, start, end, ...sums } = parseIndex(
    join(folder, INDEX),
    text,
  );
  const size = Unknowns.count(settings.degree, settings.estimate);
  const damaged =
    (file: CheckedFile) =>
    (error: unknown): never => {
      throw InputError.unreadable(join(folder, file.name), error);
    };
  const read = (file: CheckedFile, parts: Iterable<ArrayBufferView>): Promise<void> =>
    readChecked(folder, file, parts).catch(damaged(file));
  const [rightSide, linearisedAt] = [new Float64Array(size), new Float64Array(size)];
  await read(files.rightSide, [rightSide]);
  await read(files.point, [linearisedAt]);
  const priorPath = join(folder, files.prior.name);
  await read(files.prior, [await readFile(priorPath).catch(damaged(files.prior))]);
  return {
    path,
    checksum: files.matrix.sha256,
    index: join(folder, INDEX),
    frame,
    simulated,
    doubts,
    start,
    end,
    settings: settings as unknown as EstimatorSettings,
    prior: withDegree(await readGravityModel(priorPath, warn), settings.degree),
    linearisedAt,
    totals: {
      rightSide,
      arcs: sums.arcs,
      squares: sums.squares,
      outOfBandSquares: sums.leftOverSquares,
      redundancy: sums.redundancy,
    },
    readMatrix(visit) {
      const buffer = new Float64Array(size);
      function* rows(): Generator<Float64Array> {
        for (let i = 0; i < size; i++) {
          yield buffer.subarray(i);
          visit(i, buffer.subarray(i));
        }
      }
      return read(files.matrix, rows());
    },
  };
}
