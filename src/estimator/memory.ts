// Bytes, from the peaks that bench/ measures
import { INVERSE_COLUMNS } from '../linalg/tile-tasks.js';
import { TiledTriangle } from '../linalg/tiled-triangle.js';
import { coefficientIndex } from '../physics/field.js';
import { fieldGridBytes } from '../physics/gridded/field-grid.js';
import { pointOperatorBytes } from '../physics/gridded/point-operator.js';
import { BATCH_ROWS } from './system/dense/accumulator.js';
import { twinCount } from './system/matrix-free/twins.js';
import { empiricalCount } from './empirical-kinds.js';
import { heldParameters } from './held-parameters.js';
import { isIterative, streamingDegreeOf } from './driver/schedule.js';
import type { EstimatorSettings, Problem } from './problem.js';
import { Unknowns } from './unknowns.js';
import { FORCES_AN_EPOCH } from './with-grid.js';

const MAIN_THREAD = 220e6;
const EACH_THREAD = 90e6;
/** A term of the force model: the kernel's table, and the series that it is made from. */
const FORCE_TERM = 400;
/** An epoch in an arc's operator, and for each empirical acceleration, parameter and twin. */
const OPERATOR_EPOCH = { base: 620, column: 9 } as const;
/** The vectors, solutions and their copies that the iterative solver holds, for each unknown. */
const MATRIX_FREE_UNKNOWN = 1500;

/** The arcs have about so many `epochs`, if that is known yet. */
export type ProblemSize = Pick<Problem, 'settings' | 'prior'> & { readonly epochs?: number };

function denseBytes({ degree, estimate }: EstimatorSettings, threads: number, solves: boolean): number {
  const size = Unknowns.count(degree, estimate);
  const normalMatrixAndFactor = (solves ? 2 : 1) * TiledTriangle.bytes(size);
  return normalMatrixAndFactor + 8 * size * (2 * BATCH_ROWS + threads * INVERSE_COLUMNS);
}

/** The last pass's grid and blocks may outlive the making of the next. */
function matrixFreeBytes(settings: EstimatorSettings, epochs: number, threads: number): number {
  const { degree, estimate, empirical } = settings;
  const columns =
    estimate.length +
    heldParameters(settings).length +
    empiricalCount(empirical) +
    twinCount(epochs, settings);
  const operators = epochs * (OPERATOR_EPOCH.base + OPERATOR_EPOCH.column * columns);
  const products = pointOperatorBytes(degree, 2 * epochs, threads) + 48 * epochs;
  return (
    operators +
    2 * (products + (8 * degree ** 3) / 3) +
    MATRIX_FREE_UNKNOWN * Unknowns.count(degree, estimate)
  );
}

/** The peak memory of an estimate, in bytes. A queue's worker does not solve, and so holds no factor. */
export function memoryNeeded(
  { settings, prior, epochs = 0 }: ProblemSize,
  threads: number,
  solves: boolean = true,
): number {
  const forceDegree = Math.max(prior.degree, settings.degree);
  const grids = 2 * fieldGridBytes(forceDegree, FORCES_AN_EPOCH * epochs);
  const forces = grids + threads * (EACH_THREAD + FORCE_TERM * coefficientIndex(forceDegree + 3, 0));
  const solver =
    solves && isIterative(settings)
      ? denseBytes({ ...settings, degree: streamingDegreeOf(settings) }, threads, solves) +
        matrixFreeBytes(settings, epochs, threads)
      : denseBytes(settings, threads, solves);
  return MAIN_THREAD + forces + solver;
}
