import { rotate } from '../../../physics/rotation.js';
import type { OrbitFit } from '../fit.js';
import { subdivided } from '../nodes.js';
import type { Sensitivity } from '../ranging-model.js';
import { type ArcOperator, MARGIN } from './operator.js';

/** The orbit's geometry in the body's axes, and the force of each parameter along it. Forces act at the `places`. */
export function geometryOf(
  { context: { forces }, orbits, start, arc: { step } }: OrbitFit,
  sensitivities: readonly Sensitivity[],
  places: readonly Float64Array[],
  parameters: readonly string[],
): Pick<ArcOperator, 'points' | 'constantSteps' | 'byForce'> & {
  parameterForces: Map<string, Float64Array>;
} {
  const [{ count }] = orbits;
  const length = count + 2 * MARGIN;
  const [points, constantSteps] = [3, 18].map((width) => new Float64Array(2 * length * width));
  const byForce = new Float64Array(sensitivities[0].byForce ? 6 * count : 0);
  const parameterForces = new Map(
    parameters.filter((name) => name !== 'time-bias').map((name) => [name, new Float64Array(6 * length)]),
  );
  const tracks = orbits.map(({ velocity, responses }, craft) => ({
    positions: subdivided(places[craft], 3, 1, MARGIN),
    velocities: parameterForces.size > 0 ? subdivided(velocity, 3, 1, MARGIN) : velocity,
    responses: subdivided(responses, 18, 1, MARGIN),
  }));
  const turn = forces.orientation;
  for (let i = 0; i < length; i++) {
    const time = start + (i - MARGIN) * step;
    if (parameterForces.size > 0) forces.setTime(time);
    else forces.sky.orientation(time, turn);
    tracks.forEach(({ positions, velocities, responses }, craft) => {
      const at = 3 * (craft * length + i);
      const position = positions.subarray(3 * i, 3 * i + 3);
      rotate(turn, position, points.subarray(at));
      for (let axis = 0, e = 18 * i; axis < 3; axis++)
        for (let j = 0; j < 6; j++)
          constantSteps[6 * (at + axis) + j] =
            step *
            (turn[3 * axis] * responses[e + j] +
              turn[3 * axis + 1] * responses[e + 6 + j] +
              turn[3 * axis + 2] * responses[e + 12 + j]);
      const epoch = i - MARGIN;
      if (byForce.length > 0 && epoch >= 0 && epoch < count)
        rotate(
          turn,
          sensitivities[craft].byForce!.subarray(3 * epoch),
          byForce.subarray(3 * (craft * count + epoch)),
        );
      for (const [name, series] of parameterForces) {
        const force = series.subarray(at, at + 3);
        forces.addPartial(name, { craft, position, velocity: velocities.subarray(3 * i, 3 * i + 3) }, force);
        rotate(turn, force, force);
      }
    });
  }
  return { points, constantSteps, byForce, parameterForces };
}
