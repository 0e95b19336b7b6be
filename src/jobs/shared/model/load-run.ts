// A run's folder in the place of a model.
import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, isInputError } from '../../../base/input-error.js';
import type { ModelFile } from '../../../formats/gravity-model.js';
import { repeatDoubts, statementsIn } from '../../../formats/model-frame.js';
import { type Warn, warnAbout } from '../../../formats/warn.js';
import { solutionToDegree } from '../../../estimator/solution.js';
import { holdsRun } from '../../../store/database.js';
import { RESULT_FILES } from '../../../store/result-names.js';
import { RunStore } from '../../../store/run-store.js';
import { readAnyModel } from './load-model.js';

export type ModelOrRun = ModelFile & { readonly errorDraws?: readonly Float32Array[] };

async function latestIn(store: RunStore, warn: Warn, degree: number): Promise<ModelOrRun> {
  const [whole, head = {}] = [await store.latestSolution(), await store.head.get()];
  if (!whole) throw InputError.at(store.folder, undefined, 'holds a run without a solution');
  const last = await store.entry((await store.count('segment')) - 1);
  if (!whole.field.doubts && (await store.finishedAt.get()) !== last?.segment.until)
    warn(`is unfinished, so this is its latest solution, of ${whole.arcs} arcs, which has not been judged`);
  repeatDoubts(whole.field, warn);
  const { field, errorDraws } = solutionToDegree(whole, degree);
  const statements = statementsIn(Object.entries(head).map((entry) => entry.join(' ')));
  return { field: { ...field, ...statements }, degree: whole.field.degree, errorDraws };
}

/** A run gives its latest solution with the draws of its errors. Where there is no store to read, its solution's file serves. */
export async function readModelOrRun(
  path: string,
  warn: Warn,
  degree: number = Infinity,
): Promise<ModelOrRun> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return readAnyModel(path, warn, degree);
  const file = join(path, RESULT_FILES.solution);
  if (!holdsRun(path)) {
    if (existsSync(file)) return readAnyModel(file, warn, degree);
    throw InputError.at(
      path,
      undefined,
      'is a folder that holds no run; give a gravity model, or the --out folder of replay',
    );
  }
  const store = await RunStore.open(path).catch((error: unknown) => {
    if (!isInputError(error) || !existsSync(file)) throw error;
    warn(`${error.message}; its ${RESULT_FILES.solution} is read instead`);
  });
  if (!store) return readAnyModel(file, warn, degree);
  return latestIn(store, warnAbout(path, warn), degree).finally(() => store.close());
}
