// Small simulated runs, each drawn from a seed: sound ones, and ones that are spoilt as a user might spoil them.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Random } from '../dist/base/random.js';
import { compare, formatGravityModel, replay, simulate } from '../dist/library/index.js';
import { degreeTwoMoon } from '../dist/physics/bodies/moon.js';
import { coefficientIndex, withDegree } from '../dist/physics/field.js';

const KAULA = 2.5e-4;
const ALL_FORCES = ['earth', 'sun', 'planets', 'tides'];

/** Each changes the plan of a sound run. `pick` takes one of its arguments, and `between` is even in the logarithm. */
const SPOILERS = {
  degree: (plan, { pick }) => (plan.run.degree = Math.max(3, plan.flight.degree - pick(1, 2, 4, 6))),
  'prior-gm': (plan, { between, pick }) => (plan.gmError = pick(-1, 1) * between(1e-7, 1e-4)),
  'prior-field': (plan, { between, pick }) =>
    (plan.priorError = { timesKaula: between(1, 20), beyond: pick(0, 0, 4) }),
  forces(plan, { pick, between }) {
    plan.flight.forces = plan.run.forces = ALL_FORCES;
    const [side, change] = pick(
      ['run', { forces: pick([], ['earth', 'sun'], ['sun', 'tides'], ['earth', 'tides']) }],
      ['flight', { forces: [...ALL_FORCES, 'radiation'] }],
      ['flight', { k2: 0.0213 + between(0.001, 0.05) }],
      ['flight', { timeBias: between(0.003, 1) }],
    );
    Object.assign(plan[side], change);
  },
  weights(plan, { pick, between }) {
    const [side, change] = pick(
      ['run', { weights: 'fixed', sigmaRanging: between(1e-8, 1e-4) }],
      ['run', { sigmaPosition: between(0.3, 300) }],
      ['flight', { noiseCorner: between(1e-3, 3e-2) }],
    );
    Object.assign(plan[side], change);
  },
  orbits(plan, { pick, between }) {
    if (pick(true, false)) plan.flight.orbitError = between(1, 100);
    else plan.offset = between(3, 1000);
  },
  passes: (plan, { pick }) => (plan.run.passes = pick(1, 2, 3)),
};

/** The coverage, which is no fault, is drawn for every run. A spoilt one has one or two faults. */
export function planOf(seed, isSound) {
  const random = new Random(seed, isSound ? 'sound run' : 'spoilt run');
  const pick = (...choices) => choices[Math.floor(random.uniform() * choices.length)];
  const between = (low, high) => Number((low * (high / low) ** random.uniform()).toPrecision(2));
  const [degree, forces] = [pick(6, 8, 10, 12, 16), pick([], [], ALL_FORCES)];
  const plan = {
    seed,
    flight: {
      seed,
      degree,
      forces,
      days: pick(0.5, 1, 2, 2, 4, 7, 14),
      sampling: pick(20, 30, 30),
      noisePosition: pick(1, 10, 10),
    },
    run: {
      degree,
      forces,
      weights: pick('vce', 'vce', 'height'),
      ...pick({ solver: 'dense' }, { solver: 'iterative', streamingDegree: pick(4, 60) }),
    },
  };
  const names = Object.keys(SPOILERS);
  plan.faults = isSound ? [] : [...new Set(Array.from({ length: pick(1, 1, 2) }, () => pick(...names)))];
  for (const name of plan.faults) SPOILERS[name](plan, { pick, between });
  return plan;
}

function wrongPrior({ seed, run, gmError = 0, priorError }) {
  const plain = degreeTwoMoon();
  const prior = {
    ...withDegree(plain, priorError ? run.degree + priorError.beyond : 2),
    gm: plain.gm * (1 + gmError),
  };
  const random = new Random(seed, 'wrong prior');
  for (let n = 2; priorError && n <= prior.degree; n++)
    for (let m = 0; m <= n; m++)
      for (const values of m === 0 ? [prior.c] : [prior.c, prior.s])
        values[coefficientIndex(n, m)] += (priorError.timesKaula * KAULA * random.normal()) / n ** 2;
  return prior;
}

const shifted = (source, offset) => ({
  ...source,
  async *read(from) {
    for await (const items of source.read(from))
      yield items.map((item) => ('x' in item ? { ...item, x: item.x + offset } : item));
  },
});

/** The selenoid's true and formal error in m, and the doubts. A run that is refused has only the cause. */
export async function outcomeOf(plan, options = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'ebbflow-spoilt-'));
  const onWarning = () => undefined;
  try {
    const source = await simulate({ ...plan.flight, onWarning });
    const prior = plan.gmError || plan.priorError ? join(folder, 'prior.gfc') : undefined;
    if (prior) await writeFile(prior, formatGravityModel(wrongPrior(plan)));
    const run = { ...plan.run, ...options, prior, out: join(folder, 'run'), threads: 1, onWarning };
    const { field, holdOut } = await replay(plan.offset ? shifted(source, plan.offset) : source, run);
    const { difference, errorA } = compare(field, source.truth, { onWarning }).selenoid;
    return { error: difference, formal: errorA, doubts: field.doubts, holdOut };
  } catch (error) {
    if (error.name === 'InputError') return { refusal: error.message };
    throw error;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** More than three times as far off as it says, and no doubt. */
export const isWrongInSilence = ({ error, formal, doubts }) => error > 3 * formal && doubts.length === 0;
