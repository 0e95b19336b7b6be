// Small simulated missions, and the estimator on them, without files or threads.
import { inThisThread } from '#dist/base/tasks.js';
import { resolveOptions } from '#dist/options/declare.js';
import { ARC_OPTIONS, preprocessingOf } from '#dist/options/arc-options.js';
import { STREAMING } from '#dist/estimator/driver/state.js';
import { Estimator } from '#dist/estimator/estimator.js';
import { estimatorTasks } from '#dist/estimator/tasks.js';
import { Unknowns } from '#dist/estimator/unknowns.js';
import { chooseAlgebra } from '#dist/linalg/choose-algebra.js';
import { coefficientIndex, difference } from '#dist/physics/field.js';
import { ForceModel } from '#dist/physics/force-model.js';
import { Sky } from '#dist/physics/sky.js';
import { selenoidRms } from '#dist/physics/spectrum.js';
import { formation } from '#dist/simulator/formation.js';
import { mappingOrbit } from '#dist/simulator/mapping-orbit.js';
import { simulateDays } from '#dist/simulator/simulation.js';
import { syntheticMoon } from '#dist/simulator/synthetic-moon.js';
import { preprocess } from '#dist/operators/preprocess.js';
import { ofKind, through } from './items.js';

export const START = 383_832_000;
export const FORCES = { forces: ['earth', 'tides'], k2: 0.0213, k3: 0.0073 };
export const WHITE_NOISE = { position: 10, range: 1e-6, rate: 1e-6, acceleration: 1e-7 };
export const NO_NOISE = { position: 0, range: 0, rate: 0, acceleration: 0 };

/** The true field, and the records of all streams in time order. */
export function simulateMission({
  days,
  degree,
  sampling = 20,
  noise = WHITE_NOISE,
  seed = 1,
  forces = FORCES,
  ...more
}) {
  const truth = syntheticMoon(degree, seed);
  const model = new ForceModel(truth, new Sky(), forces);
  const duration = days * 86_400;
  const state = formation(model, START, mappingOrbit(truth, forces.forces, START, duration), 150_000);
  const flown = [...simulateDays({ model, start: START, state, duration, sampling, noise, seed, ...more })];
  const records = flown.flatMap(({ ranging, orbits }) => [...ranging, ...orbits.flat()]);
  return { truth, records: records.sort((a, b) => a.time - b.time) };
}

export const preprocessing = (flags = {}) => preprocessingOf(resolveOptions(ARC_OPTIONS, flags), true);
export const arcsOf = (records, flags = {}) =>
  ofKind(through(preprocess(preprocessing(flags)), records), 'arc');

/** Every fourth arc of a fortnight: tracks that still cover the Moon at a low degree. */
export function sparseMission(settings) {
  const { truth, records } = simulateMission({ days: 13, sampling: 30, ...settings });
  return { truth, arcs: arcsOf(records).filter((_, i) => i % 4 === 0) };
}

export const problemOf = (prior, settings) => ({
  prior,
  kernels: [],
  settings: {
    ...FORCES,
    estimate: [],
    observable: 'rate',
    sigmaPosition: 10,
    sigmaRanging: 1e-6,
    weights: 'vce',
    kaula: 'auto',
    ...settings,
  },
});

export const localTasks = () => inThisThread(estimatorTasks(chooseAlgebra('auto')));

export const localEstimator = (problem, options = {}) =>
  Estimator.create(
    problem,
    { tasks: localTasks(), threads: 1, arcsAhead: 2, matrixMs: 0 },
    { epochs: 0, ...options },
  );

export const archiveOf = (arcs) =>
  async function* (starts) {
    yield* arcs.filter(({ time }) => starts.has(time));
  };

/** The solution of each pass, and each arc's last outcome. `onState` hears each of the driver's states. */
export async function estimateFrom(arcs, problem, laterPasses?: number, onState?) {
  const estimator = await localEstimator(problem);
  const outcomes = new Map();
  for (const arc of arcs) outcomes.set(arc.time, await estimator.add(arc));
  const passes = [];
  let state;
  for await (const step of estimator.refine(STREAMING, archiveOf(arcs), {
    passes: laterPasses + 1 || undefined,
  })) {
    if (step.origin === 'pass') passes.push(step.solution);
    else if (step.kind === 'revision') outcomes.set(step.arc.time, step.outcome);
    else if (step.kind === 'state') {
      ({ state } = step);
      await onState?.(step, estimator);
    }
  }
  return { passes, solution: passes.at(-1), outcomes, converged: state.ending === 'converged' };
}

export const formalError = ({ field }) => selenoidRms(field.errors, field.radius);

export const trueError = ({ field }, truth) => selenoidRms(difference(field, truth), field.radius);

/** Of the estimated coefficients against another field: absolute, and in the first one's formal sigmas. */
export function errorsOf(field, other) {
  const errors = new Unknowns(field.degree).coefficients.map(({ kind, n, m }) => {
    const i = coefficientIndex(n, m);
    const error = Math.abs(field[kind][i] - (other[kind][i] ?? 0));
    return { error, sigmas: error / field.errors[kind][i] };
  });
  return {
    largest: Math.max(...errors.map(({ error }) => error)),
    sigmasRms: Math.sqrt(errors.reduce((sum, { sigmas }) => sum + sigmas ** 2, 0) / errors.length),
  };
}
