// Evaluates the forces along a pair's tracks, and integrates the orbits that obey them.
import { sumOfSquares } from '../../base/statistics.js';
import type { ForceModel } from '../../physics/force-model.js';
import { ACCELERATION_SIZE, FORCE_AND_TENSOR_SIZE as FORCE } from '../../physics/point-mass.js';
import { FineOrbit, MARGIN } from './fine-orbit.js';
import { IntegratedOrbit, type LinearOrbit } from './linear-orbit.js';
import { subdivided, velocityAt } from './nodes.js';
import { UnfitArc } from './outcome.js';
import type { OrbitPair } from './ranging-model.js';

type FinePair = readonly [FineOrbit, FineOrbit];

interface Track {
  readonly points: Float64Array;
  /** Force buffers, to be filled. */
  readonly forces: Float64Array;
}

/** `needsTensor` says at which samples the tracks do not hold one already. */
function integrateAlong(
  model: ForceModel,
  tracks: readonly Track[],
  start: number,
  step: number,
  needsTensor: (sample: number) => boolean,
): [IntegratedOrbit, IntegratedOrbit] {
  const { limits, title } = model.sky.body;
  const [position, velocity, alone, withTensor] = [3, 3, ACCELERATION_SIZE, FORCE].map(
    (size) => new Float64Array(size),
  );
  for (let i = 0; 3 * i < tracks[0].points.length; i++) {
    model.setTime(start + i * step);
    for (let craft = 0; craft < 2; craft++) {
      const { points, forces } = tracks[craft];
      for (let k = 0; k < 3; k++) position[k] = points[3 * i + k];
      const radius = Math.sqrt(sumOfSquares(position));
      if (!(radius > limits.lowest * model.field.radius))
        throw new UnfitArc(`a position lies ${Math.round(radius)} m from the centre, inside the ${title}`);
      velocityAt(points, i, step, velocity);
      forces.set(model.evaluate(position, needsTensor(i) ? withTensor : alone, craft, velocity), FORCE * i);
    }
  }
  const [a, b] = tracks.map(({ points, forces }) => new IntegratedOrbit(points, forces, step));
  return [a, b];
}

/** With the forces at the given points, one for each epoch. */
export function orbitsNear(
  model: ForceModel,
  points: readonly Float64Array[],
  start: number,
  step: number,
): OrbitPair {
  const tracks = points.map((near) => ({
    points: near,
    forces: new Float64Array((FORCE * near.length) / 3),
  }));
  return integrateAlong(model, tracks, start, step, () => true);
}

function fineTrack(orbit: LinearOrbit, fineness: number): Track {
  if (orbit instanceof FineOrbit && orbit.fineness === fineness)
    return { points: orbit.fine.position.slice(), forces: orbit.fine.forces.slice() };
  return {
    points: subdivided(orbit.position, 3, fineness, MARGIN),
    forces: subdivided(orbit.forces, FORCE, fineness, MARGIN),
  };
}

/**
 * With the forces along fitted orbits, `fineness` times a step. The tensor now acts on centimetres, not on the
 * positions' noise, so within the arc the orbits' own may be interpolated.
 */
export function orbitsAlong(
  model: ForceModel,
  orbits: OrbitPair,
  start: number,
  fineness: number,
  interpolatesTensor: boolean,
): FinePair {
  const [{ count, step }] = orbits;
  const needsTensor = (sample: number): boolean =>
    !interpolatesTensor || sample < MARGIN || sample > MARGIN + (count - 1) * fineness;
  const tracks = orbits.map((orbit) => fineTrack(orbit, fineness));
  const [a, b] = integrateAlong(
    model,
    tracks,
    start - (MARGIN * step) / fineness,
    step / fineness,
    needsTensor,
  );
  return [new FineOrbit(a, fineness, step), new FineOrbit(b, fineness, step)];
}
