// Under a drag of −k v in a central field, the angular momentum decays as exp(−k t).
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fitArc } from '#dist/estimator/arc/fit.js';
import { ArcContext } from '#dist/estimator/arc/context.js';
import { linearise } from '#dist/estimator/problem.js';
import { chooseAlgebra } from '#dist/linalg/choose-algebra.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { ForceModel } from '#dist/physics/force-model.js';
import { FORCES } from '#dist/physics/forces/index.js';
import { Sky } from '#dist/physics/sky.js';
import { Flight } from '#dist/simulator/flight.js';
import { problemOf, START } from '../support/mission.js';

const DECAY = 1e-7;
const [STEP, COUNT] = [5, 360];
const add = ({ velocity }, out) => [0, 1, 2].forEach((k) => (out[k] -= DECAY * velocity[k]));
beforeAll(() => void FORCES.push({ name: 'drag', create: () => ({ add }) }));
afterAll(() => void FORCES.pop());

const pointMass = degreeTwoMoon();
pointMass.c.fill(0, 1);
const problem = problemOf(pointMass, { forces: ['drag'], degree: 2 });

const momentum = ({ position: r, velocity: v }, at) => r[at] * v[at + 1] - r[at + 1] * v[at];
const decayed = Math.exp(-DECAY * STEP * (COUNT - 1));

function fly() {
  const start = {
    position: Float64Array.of(1.8e6, 0, 0, 1.79e6, 1.5e5, 0),
    velocity: Float64Array.of(0, 1655, 0, -138, 1650, 0),
  };
  const flight = new Flight(new ForceModel(pointMass, new Sky(), problem.settings), START, start, STEP);
  return Array.from({ length: COUNT }, () => {
    const { position, velocity } = flight.integrator;
    const state = { position: position.slice(), velocity: velocity.slice() };
    flight.advance();
    return state;
  });
}

test('the simulator gives a force the velocity', () => {
  const states = fly();
  for (const at of [0, 3])
    expect(momentum(states.at(-1), at) / momentum(states[0], at)).toBeCloseTo(decayed, 12);
});

test('an arc gives a force the velocity', () => {
  const states = fly();
  const apart = (vector) => [0, 1, 2].map((k) => vector[3 + k] - vector[k]);
  const range = Float64Array.from(states, ({ position }) => Math.hypot(...apart(position)));
  const rate = range.map((length, i) =>
    apart(states[i].position).reduce(
      (sum, value, k) => sum + (value * apart(states[i].velocity)[k]) / length,
      0,
    ),
  );
  const positions = [0, 3].map((at) =>
    Float64Array.from(states.flatMap(({ position }) => [...position.subarray(at, at + 3)])),
  );
  const arc = { kind: 'arc', time: START, step: STEP, range, rate, acceleration: rate, positions };
  const fit = fitArc(arc, new ArcContext(linearise(problem), chooseAlgebra('auto')), false);
  for (const orbit of fit.orbits)
    expect(momentum(orbit, 3 * COUNT - 3) / momentum(orbit, 0)).toBeCloseTo(decayed, 11);
});
