// The job of `validate`, on any source of records.
import { concatMap, from, map, NEVER, type Observable, takeUntil, tap, toArray } from 'rxjs';
import { InputError } from '../../base/input-error.js';
import { type RangingKind, UNITS } from '../../base/records.js';
import { type Linearisation, linearise } from '../../estimator/problem.js';
import { WorkerPool } from '../../estimator/threads/worker-pool.js';
import { FORCES_AN_EPOCH, withGrid } from '../../estimator/with-grid.js';
import type { Warn } from '../../formats/bytes.js';
import type { Manoeuvre } from '../../operators/manoeuvres.js';
import type { Preprocessing } from '../../operators/preprocess.js';
import { preprocessingOf } from '../../options/arc-options.js';
import { resolveOptions } from '../../options/declare.js';
import { MODEL_OPTIONS } from '../../options/model-options.js';
import { threadsOf } from '../../options/run-options.js';
import type { ValidateSettings } from '../../options/validate-options.js';
import type { GravityField } from '../../physics/field.js';
import { toIso } from '../../physics/time.js';
import { holding } from '../../streams/holding.js';
import { epochsIn, type Source } from '../../streams/source.js';
import type { FrontEnd } from '../shared/front-end.js';
import { loadManoeuvres } from '../shared/model/load-manoeuvres.js';
import { modelFor, readModelFor } from '../shared/model/load-model.js';
import { loadProblem } from '../shared/model/load-problem.js';
import { fitsAll, judgeArcs, type JudgedArc, type ModelResiduals, overall } from './residuals.js';

export interface ModelVerdict extends ModelResiduals {
  readonly name: string;
  /** The highest that was used. */
  readonly degree: number;
}

export interface Validation<Model = ModelVerdict> {
  readonly observable: RangingKind;
  readonly unit: string;
  readonly simulated: boolean;
  /** What the overall figures rest on: the arcs that fit all models. */
  readonly used: { readonly arcs: number; readonly records: number };
  readonly models: readonly Model[];
  readonly arcs: readonly JudgedArc[];
}

export interface ValidateInput {
  /** What messages call the records. */
  readonly title: string;
  /** Fields, or their files. */
  readonly models: readonly (GravityField | string)[];
  readonly operator?: Preprocessing['operator'];
  /** Ends the job by failing. */
  readonly stopped$?: Observable<never>;
  open(): Promise<Source>;
}

async function loadModels(
  given: ValidateInput['models'],
  options: ValidateSettings,
  manoeuvres: readonly Manoeuvre[],
  warn: Warn,
): Promise<Linearisation[]> {
  const { modelDegree } = options;
  if (given.length === 0) throw new InputError('name at least one gravity model with --model');
  const problem = await loadProblem(
    { ...resolveOptions(MODEL_OPTIONS, { body: options.body }), ...options },
    warn,
    manoeuvres,
  );
  const models: Linearisation[] = [];
  for (const model of given) {
    const [label, field] =
      typeof model === 'string'
        ? [model, await readModelFor(problem, model, warn, modelDegree)]
        : [model.name, modelFor(problem, model, warn, modelDegree)];
    if (modelDegree !== undefined && modelDegree > field.degree)
      warn(`${label}: ends at degree ${field.degree}, below --model-degree ${modelDegree}`);
    models.push(linearise({ ...problem, prior: field }));
  }
  return models;
}

function arcsThatCount(arcs: readonly JudgedArc[], title: string, warn: Warn): JudgedArc[] {
  const used = arcs.filter(fitsAll);
  if (used.length === 0) {
    const cause =
      arcs.length === 0 ? 'the records make no arc' : 'no arc has an orbit that fits in every model';
    throw InputError.at(title, undefined, cause);
  }
  if (used.length < arcs.length)
    warn(`${arcs.length - used.length} arcs have no orbit that fits in every model, and count for none`);
  return used;
}

/** Emits once, when all arcs are judged. */
export function judgeModels(
  input: ValidateInput,
  options: ValidateSettings,
  { warn, progress }: FrontEnd,
): Observable<Validation> {
  return holding(async (hold) => {
    const manoeuvres = await loadManoeuvres(options, warn);
    const models = await loadModels(input.models, options, manoeuvres, warn);
    const source = await input.open();
    const { start, end } = source.span;
    const preprocessing = { ...preprocessingOf(options, true, manoeuvres), operator: input.operator };
    const pool = hold(new WorkerPool(threadsOf(options), options.algebra));

    function verdictOn(arcs: readonly JudgedArc[]): Validation {
      const used = arcsThatCount(arcs, input.title, warn);
      return {
        observable: options.observable,
        unit: UNITS[options.observable],
        simulated: source.simulated,
        used: { arcs: used.length, records: used.reduce((sum, { epochs }) => sum + epochs, 0) },
        models: models.map(({ field: { name, degree } }, i) => ({ name, degree, ...overall(used, i) })),
        arcs,
      };
    }

    return from(models).pipe(
      concatMap((model) => withGrid(model, pool.tasks, pool.threads, FORCES_AN_EPOCH * epochsIn(source))),
      toArray(),
      concatMap((gridded) => judgeArcs(source, preprocessing, gridded, pool)),
      tap((arc) => progress((arc.end - start) / (end - start), toIso(arc.end))),
      takeUntil(input.stopped$ ?? NEVER),
      toArray(),
      map(verdictOn),
    );
  });
}
