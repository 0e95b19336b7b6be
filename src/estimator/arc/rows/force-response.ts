import { block, clear, matrix, type Matrix, rowOf } from '../../../linalg/matrix.js';
import { rotate } from '../../../physics/rotation.js';
import { heldParameters } from '../../held-parameters.js';
import type { ParameterName } from '../../unknowns.js';
import type { ArcFit } from '../fit.js';
import type { CompressedSystem } from '../compression.js';
import { stateAt } from '../nodes.js';
import { Projection } from '../projection.js';
import { TransposedQuadrature } from '../quadrature.js';
import type { Sensitivity } from '../ranging-model.js';

/**
 * The operator W from forces at the nodes to an arc's weighted rows: R and P R of equations 5.30 and 5.31, with no
 * inverse of I − KT. Forces and points are body-fixed: every x, every y, every z, each for A's nodes and then B's.
 */
export interface ForceResponse {
  readonly operator: Matrix;
  /** m */
  readonly points: Float64Array;
  /** The force of one unit of each parameter that is a force, estimated or held. */
  readonly parameterForces: ReadonlyMap<ParameterName, Float64Array>;
}

/** Writes, for each axis, the influence of the force at every epoch on the sum Σ functional[i] · quantity[i]. */
function forceInfluence(
  functional: Float64Array,
  { byConstants, byForce }: Sensitivity,
  responses: Float64Array,
  quadrature: TransposedQuadrature,
  out: Float64Array,
): void {
  const count = functional.length;
  const influence = quadrature.apply(functional, byConstants);
  for (let i = 0; i < count; i++) {
    const c0 = influence[6 * i],
      c1 = influence[6 * i + 1],
      c2 = influence[6 * i + 2],
      c3 = influence[6 * i + 3],
      c4 = influence[6 * i + 4],
      c5 = influence[6 * i + 5];
    for (let axis = 0, at = 18 * i; axis < 3; axis++, at += 6) {
      const byPosition = c0 * responses[at] + c1 * responses[at + 1] + c2 * responses[at + 2];
      out[axis * count + i] =
        byPosition + c3 * responses[at + 3] + c4 * responses[at + 4] + c5 * responses[at + 5];
    }
    if (byForce)
      for (let axis = 0; axis < 3; axis++) out[axis * count + i] += functional[i] * byForce[3 * i + axis];
  }
}

/** Where G is taken: the observed positions less their noise, which in a poor field beat the orbit by far. */
function smoothedPositions(fit: ArcFit, system: CompressedSystem, craft: number): Float64Array {
  const { count, position } = fit.orbits[craft];
  const smoothed = position.slice();
  const projection = new Projection(fit.context.positionBasis(count, fit.layout.positionVectors), []);
  for (let axis = 0; axis < 3; axis++) {
    const offsets = projection.series(
      projection.coordinates(system.groups[1 + 3 * craft + axis].series.misclosures),
    );
    offsets.forEach((value, i) => (smoothed[3 * i + axis] += value));
  }
  return smoothed;
}

export function forceResponse(fit: ArcFit, system: CompressedSystem): ForceResponse {
  const { context, arc } = fit;
  const count = arc.range.length;
  const size = fit.layout.nodes;
  const { places, interpolation } = context.nodes(count, size);
  const rows = system.misclosures.length;
  const operator = matrix(rows, 6 * size, context.scratch('operator', rows * 6 * size));
  clear(operator);

  const quadrature = new TransposedQuadrature(count, 6, arc.step);
  system.groups.forEach(({ projection: { basis }, series, sigma }, g) => {
    series.sensitivities.forEach((sensitivity, craft) => {
      if (!sensitivity) return;
      const influence = matrix(basis.rows, 3 * count, context.scratch('influence', basis.rows * 3 * count));
      for (let k = 0; k < basis.rows; k++)
        forceInfluence(
          rowOf(basis, k),
          sensitivity,
          fit.orbits[craft].responses,
          quadrature,
          rowOf(influence, k),
        );
      // Seen with a row for each axis of each row, the operator takes all three axes in one product.
      const byAxis = matrix(3 * rows, 2 * size, operator.data);
      const target = block(byAxis, 3 * system.firstRows[g], craft * size, 3 * basis.rows, size);
      context.algebra.multiply(matrix(3 * basis.rows, count, influence.data), interpolation, target, {
        factor: 1 / sigma,
      });
    });
  });

  const points = new Float64Array(6 * size);
  const names = [...context.settings.estimate, ...heldParameters(context.settings)];
  const parameterForces = new Map(
    names.filter((name) => name !== 'time-bias').map((name) => [name, new Float64Array(6 * size)]),
  );
  const smoothed = fit.orbits.map(({ velocity }, craft) => ({
    position: smoothedPositions(fit, system, craft),
    velocity,
  }));
  const { forces } = context;
  const vector = new Float64Array(3);
  const storeFixed = (target: Float64Array, at: number): void => {
    rotate(forces.orientation, vector, vector);
    for (let axis = 0; axis < 3; axis++) target[at + 2 * size * axis] = vector[axis];
  };
  places.forEach((place, node) => {
    forces.setTime(fit.start + place * arc.step);
    smoothed.forEach((track, craft) => {
      const column = craft * size + node;
      const state = stateAt(track, craft, place);
      vector.set(state.position);
      storeFixed(points, column);
      for (const [name, force] of parameterForces) {
        forces.addPartial(name, state, vector.fill(0));
        storeFixed(force, column);
      }
      for (let at = column; at < operator.data.length; at += operator.stride) {
        for (let axis = 0; axis < 3; axis++) vector[axis] = operator.data[at + 2 * size * axis];
        storeFixed(operator.data, at);
      }
    });
  });
  return { operator, points, parameterForces };
}
