// A low arc, flown by a plain Runge-Kutta method in a directly summed field. It shares no quadrature with the estimator.
import { Random } from '../dist/base/random.js';
import { ArcContext } from '../dist/estimator/arc/context.js';
import { linearise } from '../dist/estimator/problem.js';
import { chooseAlgebra } from '../dist/linalg/choose-algebra.js';
import { MOON } from '../dist/physics/bodies/moon.js';
import { coefficientIndex, withDegree } from '../dist/physics/field.js';
import { Gravity } from '../dist/physics/gravity.js';
import { rotate, rotateBack } from '../dist/physics/rotation.js';
import { Sky } from '../dist/physics/sky.js';
import { stateFromElements } from '../dist/simulator/elements.js';

const START = 383_832_000;
const SEPARATION = 60_000;
const ECCENTRICITY = 0.015;

// Butcher's method of order 6, in seven stages
const STAGES = [
  [],
  [1 / 3],
  [0, 2 / 3],
  [1 / 12, 1 / 3, -1 / 12],
  [-1 / 16, 9 / 8, -3 / 16, -3 / 8],
  [0, 9 / 8, -3 / 8, -3 / 4, 1 / 2],
  [9 / 44, -9 / 11, 63 / 44, 18 / 11, 0, -16 / 11],
];
const RESULT = [11 / 120, 0, 27 / 40, 27 / 40, -4 / 15, -4 / 15, 11 / 120];

/** The field, continued to `degree` with random coefficients of size kaula/n². */
export function roughened(base, degree, kaula = 3.2e-4) {
  const field = withDegree(base, degree);
  const random = new Random(1, 'rough');
  for (let n = base.degree + 1; n <= degree; n++) {
    for (let m = 0; m <= n; m++) {
      field.c[coefficientIndex(n, m)] = (random.normal() * kaula) / n ** 2;
      if (m > 0) field.s[coefficientIndex(n, m)] = (random.normal() * kaula) / n ** 2;
    }
  }
  return field;
}

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Position, velocity and acceleration at each epoch. */
function fly(slope, first, { count, step, substeps }) {
  const h = step / substeps;
  const state = [...first.position, ...first.velocity];
  const lost = state.map(() => 0);
  const epochs = [];
  for (let i = 0; i <= (count - 1) * substeps; i++) {
    const slopes = [];
    const change = (shares, k) => h * shares.reduce((sum, share, j) => sum + share * slopes[j][k], 0);
    for (const shares of STAGES) {
      const time = (i + shares.reduce((sum, share) => sum + share, 0)) * h;
      slopes.push(
        slope(
          time,
          state.map((value, k) => value + change(shares, k)),
        ),
      );
    }
    if (i % substeps === 0) epochs.push([state.slice(0, 3), state.slice(3), slopes[0].slice(3)]);
    state.forEach((value, k) => {
      const increment = change(RESULT, k) + lost[k];
      state[k] += increment;
      lost[k] = increment - (state[k] - value);
    });
  }
  return epochs;
}

/** An arc without noise, whose periapsis of about `height` comes after the share `periapsisAt` of it. */
export function flyLowArc(field, { height, step, count, substeps, periapsisAt = 0.5, node = 1 }) {
  const [sky, gravity] = [new Sky(), new Gravity(field)];
  const axes = new Float64Array(9);
  const slope = (time, state) => {
    const [x, y, z] = rotate(sky.orientation(START + time, axes), state, new Float64Array(3));
    const force = gravity.evaluate(x, y, z, new Float64Array(3));
    return [...state.slice(3), ...rotateBack(axes, force, force)];
  };
  const semiMajorAxis = (MOON.radius + height) / (1 - ECCENTRICITY);
  const meanAnomaly = -periapsisAt * count * step * Math.sqrt(field.gm / semiMajorAxis ** 3);
  const [a, b] = [0, SEPARATION / semiMajorAxis].map((ahead) => {
    const shape = { semiMajorAxis, eccentricity: ECCENTRICITY, inclination: 1.56, node, periapsis: 0.3 };
    const frame = sky.orientation(START, axes);
    const first = stateFromElements({ ...shape, meanAnomaly: meanAnomaly + ahead }, field.gm, frame);
    return fly(slope, first, { count, step, substeps });
  });
  const [range, rate, acceleration] = [0, 1, 2].map(() => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    const [r, v, g] = b[i].map((vector, j) => vector.map((value, k) => value - a[i][j][k]));
    range[i] = Math.sqrt(dot(r, r));
    rate[i] = dot(r, v) / range[i];
    acceleration[i] = (dot(r, g) + dot(v, v) - rate[i] ** 2) / range[i];
  }
  const positions = [a, b].map((epochs) => Float64Array.from(epochs.flatMap(([position]) => position)));
  const lowest = Math.min(...[...a, ...b].map(([position]) => Math.hypot(...position))) - MOON.radius;
  return { kind: 'arc', time: START, step, range, rate, acceleration, positions, lowest };
}

/**
 * Records of a flown arc every `step` seconds, with white noise by the name of what it is on. The ranging's
 * true times are `timeBias` later than its tags, which are the positions' times.
 */
export function recorded(arc, { step, noise = {}, from = 0, to = Infinity, timeBias = 0 }) {
  const random = new Random(1, 'noise');
  const end = Math.min(to, arc.step * arc.rate.length - timeBias);
  const times = Array.from({ length: Math.ceil((end - from) / step) }, (_, i) => from + i * step);
  const taken = (series, width, late, sigma = 0) =>
    new Float64Array(width * times.length).map(
      (_, at) =>
        series[((times[Math.floor(at / width)] + late) / arc.step) * width + (at % width)] +
        sigma * random.normal(),
    );
  const ranging = ['range', 'rate', 'acceleration'].map((name) => [
    name,
    taken(arc[name], 1, timeBias, noise[name]),
  ]);
  const positions = arc.positions.map((series) => taken(series, 3, 0, noise.position));
  return { kind: 'arc', time: arc.time + from, step, ...Object.fromEntries(ranging), positions };
}

/** For fitting such arcs in their own field. */
export function contextFor(field, settings) {
  const plain = {
    forces: [],
    k2: 0,
    k3: 0,
    estimate: [],
    weights: 'vce',
    sigmaPosition: 10,
    observable: 'rate',
  };
  return new ArcContext(
    linearise({ prior: field, kernels: [], settings: { ...plain, ...settings } }),
    chooseAlgebra('auto'),
  );
}
