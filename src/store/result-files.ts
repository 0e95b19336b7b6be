import { createWriteStream } from 'node:fs';
import { mkdir, mkdtemp } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../base/input-error.js';
import { rename } from '../base/rename.js';
import type { Solution } from '../estimator/solution.js';
import { csvRow } from '../formats/csv.js';
import { formatGfc } from '../formats/gfc.js';
import { doubtLines } from '../formats/model-frame.js';
import { bodyOf } from '../physics/bodies/index.js';
import { toIso } from '../physics/time.js';
import { RESULT_FILES } from './result-names.js';
import type { SegmentSummary } from './summaries.js';

const RUNS_FOLDER = 'runs';

type Parts = Iterable<string | Uint8Array> | AsyncIterable<string>;

export const draftOf = (path: string): string => join(dirname(path), `.${basename(path)}.part`);

/** A reader never sees half a file, and a failed write leaves the one before. */
export async function writeWhole(path: string, parts: Parts): Promise<void> {
  const draft = draftOf(path);
  await pipeline(parts, createWriteStream(draft));
  await rename(draft, path);
}

export const writeResult = (folder: string, kind: keyof typeof RESULT_FILES, parts: Parts): Promise<void> =>
  writeWhole(join(folder, RESULT_FILES[kind]), parts);

export const writeSummary = (folder: string, value: unknown): Promise<void> =>
  writeResult(folder, 'summary', [`${JSON.stringify(value, undefined, 2)}\n`]);

/** Makes `out`, or without it a new folder under runs/. */
export async function outputFolder(out: string | undefined, command: string): Promise<string> {
  try {
    await mkdir(out ?? RUNS_FOLDER, { recursive: true });
    return out ?? (await mkdtemp(join(RUNS_FOLDER, `${command}-${new Date().toISOString().slice(0, 10)}-`)));
  } catch (error) {
    throw InputError.unreadable(out ?? RUNS_FOLDER, error);
  }
}

/** A run's side of a queue uses this directory, unless it is given another. */
export const queueFolder = (runFolder: string): string => join(runFolder, 'queue');

export async function* flagsCsv(segments: AsyncIterable<SegmentSummary>): AsyncGenerator<string> {
  yield csvRow(['time', 'stream', 'reason', 'detail']);
  for await (const { setAside } of segments) {
    yield setAside
      .map(({ time, tag = time, stream, reason, detail }) => csvRow([tag, stream, reason, detail]))
      .join('');
  }
}

export async function* arcsCsv(segments: AsyncIterable<SegmentSummary>): AsyncGenerator<string> {
  yield csvRow([
    'start',
    'end',
    'epochs',
    'sigma',
    'step',
    'weight_sigma',
    'residual_rms',
    'orbit_agreement',
    'noise',
    'smallest_spike',
    'held_out',
  ]);
  for await (const { arc } of segments) {
    if (arc)
      yield csvRow([
        arc.start,
        arc.end,
        arc.epochs,
        arc.sigma,
        arc.step,
        arc.weightSigma ?? '',
        arc.residual ?? '',
        arc.orbitAgreement ?? '',
        arc.noise ?? '',
        arc.smallestSpike ?? '',
        arc.heldOut ? 1 : 0,
      ]);
  }
}

/** `head` says how the solution was made. */
export function solutionGfc(solution: Solution, head: Readonly<Record<string, string>>): string {
  const parameters = Object.entries(solution.parameters).map(([name, { value, sigma }]) => [
    `estimated_${name}`,
    `${value} +- ${sigma}`,
  ]);
  const kaulaFrom = Number(head['option_kaula-from']);
  const degrees = kaulaFrom ? `, from degree ${kaulaFrom} once all arcs are in` : '';
  return formatGfc(solution.field, {
    doubts: 'not judged',
    ...doubtLines(solution.field),
    ...head,
    last_epoch: toIso(solution.time),
    arcs: String(solution.arcs),
    passes_made: String(solution.pass),
    sigma0: String(solution.sigma0),
    // Earlier releases had no twins, and did not say in the head where the errors are from.
    ...(solution.iteration !== undefined &&
      !head.errors_from && {
        errors_from: `estimates, from ${solution.errorDraws.length} solutions for pure noise`,
      }),
    constraint: solution.constrained
      ? `Kaula's rule, ${bodyOf(head).kaula.toExponential()}/n^2, on the correction to the prior${degrees}`
      : 'none',
    ...(Object.fromEntries(parameters) as Record<string, string>),
  });
}
