import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { concatMap, from, lastValueFrom, tap, toArray } from 'rxjs';
import { InputError } from '../../base/input-error.js';
import { type RangingKind, UNITS } from '../../base/records.js';
import { type Linearisation, linearise } from '../../estimator/problem.js';
import { WorkerPool } from '../../estimator/threads/worker-pool.js';
import { FORCES_AN_EPOCH, withGrid } from '../../estimator/with-grid.js';
import type { Warn } from '../../formats/bytes.js';
import { csvRow } from '../../formats/csv.js';
import { textTable } from '../../formats/text-table.js';
import type { Manoeuvre } from '../../operators/manoeuvres.js';
import { preprocessingOf } from '../../options/arc-options.js';
import { resolveOptions } from '../../options/declare.js';
import { MODEL_OPTIONS } from '../../options/model-options.js';
import { threadsOf } from '../../options/run-options.js';
import { VALIDATE_OPTIONS, type ValidateOptions } from '../../options/validate-options.js';
import { toIso } from '../../physics/time.js';
import { writeWhole } from '../../store/result-files.js';
import { epochsIn } from '../../streams/source.js';
import type { FrontEnd } from '../shared/front-end.js';
import { filesAmong, guardFile } from '../shared/guard-outputs.js';
import { missionSource } from '../shared/input/mission-files.js';
import { loadManoeuvres } from '../shared/model/load-manoeuvres.js';
import { readModelFor } from '../shared/model/load-model.js';
import { loadProblem } from '../shared/model/load-problem.js';
import { fitsAll, judgeArcs, type JudgedArc, type ModelResiduals, overall } from './residuals.js';

interface Validation {
  readonly observable: RangingKind;
  readonly unit: string;
  readonly simulated: boolean;
  /** What the overall figures rest on: the arcs that fit all models. */
  readonly used: { readonly arcs: number; readonly records: number };
  readonly models: readonly (ModelResiduals & { file: string; name: string; degree: number })[];
  readonly arcs: readonly JudgedArc[];
}

async function loadModels(
  options: ValidateOptions,
  manoeuvres: readonly Manoeuvre[],
  warn: Warn,
): Promise<Linearisation[]> {
  const { model: files, modelDegree } = options;
  if (files.length === 0) throw new InputError('name at least one gravity model with --model');
  const problem = await loadProblem(
    { ...resolveOptions(MODEL_OPTIONS, { body: options.body }), ...options },
    warn,
    manoeuvres,
  );
  const models: Linearisation[] = [];
  for (const file of files) {
    const field = await readModelFor(problem, file, warn, modelDegree);
    if (modelDegree !== undefined && modelDegree > field.degree)
      warn(`${file}: ends at degree ${field.degree}, below --model-degree ${modelDegree}`);
    models.push(linearise({ ...problem, prior: field }));
  }
  return models;
}

async function judgeModels(
  inputs: readonly string[],
  options: ValidateOptions,
  { say, warn, progress }: FrontEnd,
): Promise<Validation> {
  const manoeuvres = await loadManoeuvres(options, warn);
  const models = await loadModels(options, manoeuvres, warn);
  const source = await missionSource(inputs, options, warn, say, progress);
  const { start, end } = source.span;
  const pool = new WorkerPool(threadsOf(options), options.algebra);
  const gridded = from(models).pipe(
    concatMap((model) => withGrid(model, pool.tasks, pool.threads, FORCES_AN_EPOCH * epochsIn(source))),
    toArray(),
  );
  const arcs = await lastValueFrom(
    gridded.pipe(
      concatMap((ready) => judgeArcs(source, preprocessingOf(options, true, manoeuvres), ready, pool)),
      tap((arc) => progress((arc.end - start) / (end - start), toIso(arc.end))),
      toArray(),
    ),
  ).finally(() => pool.close());

  const used = arcs.filter(fitsAll);
  if (used.length === 0) {
    const cause =
      arcs.length === 0 ? 'the records make no arc' : 'no arc has an orbit that fits in every model';
    throw InputError.at(inputs.join(', '), undefined, cause);
  }
  if (used.length < arcs.length)
    warn(`${arcs.length - used.length} arcs have no orbit that fits in every model, and count for none`);
  return {
    observable: options.observable,
    unit: UNITS[options.observable],
    simulated: source.simulated,
    used: { arcs: used.length, records: used.reduce((sum, { epochs }) => sum + epochs, 0) },
    models: models.map(({ field: { name, degree } }, i) => ({
      file: options.model[i],
      name,
      degree,
      ...overall(used, i),
    })),
    arcs,
  };
}

const figure = (value: number | null): string => value?.toExponential(3) ?? 'unfit';

function arcTable({ models, arcs }: Validation): string {
  return textTable([
    ['arc', 'records', ...models.map((_, i) => `model ${i + 1}`)],
    ...arcs.map(({ start, epochs, rms }) => [toIso(start), String(epochs), ...rms.map(figure)]),
  ]);
}

function overallTable({ observable, unit, simulated, used, models }: Validation): string {
  const table = textTable([
    ['model', 'degree', 'RMS', 'median arc', 'worst arc', 'best in'],
    ...models.map(({ file, degree, rms, medianArc, worstArc, bestIn }, i) => [
      `${i + 1} ${file}`,
      String(degree),
      ...[rms, medianArc, worstArc].map(figure),
      `${bestIn} arcs`,
    ]),
  ]);
  return `Residuals of the ${observable} in ${unit}: ${used.records} ${simulated ? 'simulated ' : ''}records in ${used.arcs} arcs\n${table}`;
}

function arcsCsv({ models, arcs }: Validation): string[] {
  return [
    csvRow(['start', 'end', 'epochs', ...models.map(({ file }) => file)]),
    ...arcs.map(({ start, end, epochs, rms }) =>
      csvRow([start, end, epochs, ...rms.map((value) => value ?? '')]),
    ),
  ];
}

export async function validate(
  inputs: readonly string[],
  options: ValidateOptions,
  frontEnd: FrontEnd,
): Promise<void> {
  const { out, json } = options;
  if (out !== undefined)
    await guardFile(out, { files: filesAmong(VALIDATE_OPTIONS, options), records: inputs }, 'arcs');
  const validation = await judgeModels(inputs, options, frontEnd);
  // Printed first, so that a file which cannot be written does not cost the result.
  const tables = [...(out === undefined ? [arcTable(validation)] : []), overallTable(validation)];
  frontEnd.write(json ? JSON.stringify(validation, null, 2) : tables.join('\n\n'));
  if (out === undefined) return;
  await mkdir(dirname(out), { recursive: true })
    .then(() => writeWhole(out, arcsCsv(validation)))
    .catch((error: unknown) => Promise.reject(InputError.unreadable(out, error)));
}
