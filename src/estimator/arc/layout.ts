// How many nodes and rows an arc needs. This follows from its geometry alone, so room for its rows can be
// reserved before they are computed.
import type { Arc } from '../../base/records.js';
import { unknownsOfLight } from '../empirical-kinds.js';
import type { EstimatorSettings } from '../problem.js';
import { bodyOf } from '../../physics/bodies/index.js';

/** Slepian sequences are cut for this many more cycles than the field makes, */
export const SPARE_CYCLES = 3;
/** and this many more are kept than the field needs. Range has the widest span between signal and noise. */
const SPARE_VECTORS = { range: 30, rate: 24, acceleration: 24 } as const;
/** A Chebyshev series needs π nodes a cycle; these give relative errors under 1e-6. */
const NODES_A_CYCLE = 3.3;
const SPARE_NODES = 18;
/** The turn rate is measured over this many epochs, which averages the positions' noise away. */
const TURN_BASELINE = 8;
/** The initial position and velocity of both spacecraft */
export const ORBIT_UNKNOWNS = 12;

export interface ArcLayout {
  /** The epochs without a record. */
  readonly missing: readonly number[];
  /** The epochs of each range bias, which end before `to`. Any gap may start a new one. */
  readonly biases: readonly { readonly from: number; readonly to: number }[];
  readonly revolutions: number;
  /** The highest frequency of the estimated field along the arc, in cycles an arc. */
  readonly cycles: number;
  readonly nodes: number;
  /** Polynomials for each position coordinate. */
  readonly positionVectors: number;
  /** At most, once the arc's own unknowns are eliminated. */
  readonly rows: number;
}

export function rangingVectors(
  count: number,
  cycles: number,
  observable: EstimatorSettings['observable'],
): number {
  return Math.min(count, 2 * cycles + SPARE_VECTORS[observable]);
}

/** The fastest turn about the centre, in radians an epoch. */
function fastestTurn(positions: Float64Array): number {
  let fastest = 0;
  for (let from = 0, to = 3 * TURN_BASELINE; to < positions.length; from += 3, to += 3) {
    let product = 0;
    let fromSquare = 0;
    let toSquare = 0;
    for (let k = 0; k < 3; k++) {
      product += positions[from + k] * positions[to + k];
      fromSquare += positions[from + k] ** 2;
      toSquare += positions[to + k] ** 2;
    }
    const angle = Math.acos(product / Math.sqrt(fromSquare * toSquare));
    if (angle > fastest) fastest = angle;
  }
  return fastest / TURN_BASELINE;
}

export function arcLayout(
  arc: Arc,
  settings: EstimatorSettings,
  bandDegree: number = settings.degree,
): ArcLayout {
  const { observable, empirical } = settings;
  const values = arc[observable];
  const count = values.length;
  const epochs = Array.from(values.keys());
  const missing = epochs.filter((i) => Number.isNaN(values[i]));
  const biasStarts =
    observable === 'range' ? [0, ...missing.map((i) => i + 1).filter((i) => !Number.isNaN(values[i]))] : [];
  // The limit bounds the work that nonsense can ask for.
  const turn = Math.min(
    fastestTurn(arc.positions![0]) || Infinity,
    bodyOf(settings).limits.turnRate * arc.step,
  );
  const revolutions = (turn * count) / (2 * Math.PI);
  // The gradient of a harmonic of degree L holds degree L + 1.
  const cycles = Math.ceil((bandDegree + 1) * revolutions);
  const positionVectors = Math.min(count, 6 + Math.ceil(7 * revolutions));
  return {
    missing,
    biases: biasStarts.map((from, b) => ({ from, to: biasStarts[b + 1] ?? count })),
    revolutions,
    cycles,
    nodes: Math.ceil(NODES_A_CYCLE * cycles) + SPARE_NODES,
    positionVectors,
    rows:
      rangingVectors(count, cycles, observable) +
      biasStarts.length +
      unknownsOfLight(empirical) +
      6 * positionVectors -
      ORBIT_UNKNOWNS,
  };
}
