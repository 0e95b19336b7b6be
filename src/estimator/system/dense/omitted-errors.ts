// The degrees above the solution's pass for those just below, and so err far more than white noise of their size would.
import { pMapIterable } from 'p-map';
import type { Arc } from '../../../base/records.js';
import { median, rms } from '../../../base/statistics.js';
import { sharedArray } from '../../../base/tasks.js';
import { addScaled, dot, matrix, type Matrix, rowOf, scale } from '../../../linalg/matrix.js';
import type { Linearisation, Problem } from '../../problem.js';
import type { Threads } from '../../tasks.js';
import { Unknowns } from '../../unknowns.js';
import { variancesFromDraws } from '../matrix-free/formal-errors.js';
import { MOST_TIMES_KAULA } from '../matrix-free/twin-records.js';
import { omittedDegree, randomField } from '../matrix-free/twins.js';
import type { ArcVariance, FormalErrors } from '../normal-system.js';
import type { DenseSolver } from './solver.js';

/** The median arc's residuals over its noise, from which on the omitted degrees are worth a pass. */
const LEAST_EXCESS = 1.1;

/** Fixed weights are the user's own model of the noise, and `--whiten` has allowed for its colour already. */
export function showOmission({ settings }: Problem, arcs: Iterable<ArcVariance>): boolean {
  const ratios = [...arcs].flatMap(({ fitness }) => (fitness?.noise ? fitness.residual / fitness.noise : []));
  return settings.weights !== 'fixed' && !settings.whiten && median(ratios) > LEAST_EXCESS;
}

function randomFields(problem: Problem, degree: number, count: number): Matrix {
  const unknowns = new Unknowns(degree);
  const fields = matrix(unknowns.size, count, sharedArray(unknowns.size * count));
  for (let k = 0; k < count; k++)
    unknowns
      .fromCoefficients(randomField(problem, k, problem.settings.degree + 1, degree), [])
      .forEach((value, i) => (fields.data[i * count + k] = value));
  return fields;
}

/** The errors that so many random omitted fields make, if they are as strong as the residuals in the `model` show. */
export async function omittedErrors(
  system: DenseSolver & { readonly problem: Problem; readonly arcs: ReadonlyMap<number, ArcVariance> },
  model: Linearisation,
  arcs: AsyncIterable<Arc>,
  { tasks, arcsAhead }: Threads,
  count: number,
): Promise<Float64Array[]> {
  const degree = omittedDegree(system.unknowns.degree);
  const common = { model, degree, fields: randomFields(system.problem, degree, count) };
  const rightSides = matrix(count, system.unknowns.size);
  let [squares, excess] = [0, 0];
  for await (const rows of pMapIterable(
    arcs,
    (arc) => tasks.arcOmittedRows({ ...common, arc, sigma: system.arcs.get(arc.time)!.used }),
    { concurrency: arcsAhead },
  )) {
    if (rows.unfit !== undefined) continue;
    addScaled(rightSides.data, 1, rows.rightSides.data);
    squares += rows.squares;
    excess += rows.excess;
  }
  const errors: Float64Array[] = [];
  for (let k = 0; k < count; k++) {
    errors.push(await system.inverse().apply(rowOf(rightSides, k)));
    // The solution absorbs so much of it.
    squares -= dot(errors[k], rowOf(rightSides, k)) / count;
  }
  if (!(excess > 0 && squares > 0)) return [];
  for (const error of errors) scale(error, Math.min(MOST_TIMES_KAULA, Math.sqrt(excess / squares)));
  return errors;
}

/** There is one of the `omitted` errors for each draw, or none. */
export function withOmitted(
  unknowns: Unknowns,
  { sigmas, draws }: FormalErrors,
  sigma0: number,
  omitted: readonly Float64Array[],
): FormalErrors {
  if (omitted.length === 0) return { sigmas, draws };
  const variances = variancesFromDraws(
    unknowns,
    sigmas.map((sigma) => sigma ** 2),
    omitted,
  );
  const added = (i: number): number =>
    i < unknowns.coefficients.length ? variances[i] : rms(omitted.map((error) => error[i])) ** 2;
  const data = draws.data.map(
    (value, at) => value + omitted[at % draws.stride][Math.floor(at / draws.stride)] / sigma0,
  );
  return { sigmas: sigmas.map((sigma, i) => Math.sqrt(sigma ** 2 + added(i))), draws: { ...draws, data } };
}
