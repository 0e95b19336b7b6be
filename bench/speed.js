// The speed benchmark: `npm run bench`, or `npm run bench -- [--against CHECKOUT] <case>...`.
// docs/performance.md explains the figures.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { benchGeology } from './geology.js';

/** GROOPS's seconds an arc times the two-thread dsyrk rate, in GFLOP, by degree. */
const GROOPS_GFLOP = { 30: 265, 60: 574, 100: 1651 };
const THREADS = 2;

const CASES = {
  30: { degree: 30, days: 14 },
  60: { degree: 60, days: 14, after: 'solve' },
  100: { degree: 100, days: 14, after: 'pass' },
  wasm: { degree: 60, days: 4, algebra: 'wasm' },
  prior360: { degree: 60, days: 2, forceDegree: 360 },
  200: { degree: 200, days: 2 },
  iteration: { iterateAt: [210, 420], days: 90 },
  'iteration-tenth': { iterateAt: [210, 420], days: 9 },
  'iteration-660': {
    iterateAt: [660],
    days: 289,
    withExtended: true,
    modelOf: 'both-missions',
    onlyByName: true,
  },
  product: { degree: 420, points: 3.1e6 },
  check: { checkDays: [9, 90] },
  feed: { feedDays: [9, 27] },
  spectrum: { geology: 'spectrum' },
  grid: { geology: 'grid' },
  queue: { degree: 100, days: 28, spanArcs: 168, workerCounts: [1, 2], onlyByName: true },
  'queue-one-core': { degree: 100, days: 28, spanArcs: 168, workerCounts: [1], core: 0, onlyByName: true },
  '200-solve': { degree: 200, days: 1, after: 'solve', kaula: 'on', onlyByName: true },
  'queue-iterations': { degree: 420, days: 90, products: 12, workerCounts: [1, 2], onlyByName: true },
  'thesis-200': { scenario: 'thesis-200', onlyByName: true },
  month: { scenario: 'full-resolution-month', onlyByName: true },
  'both-missions': {
    scenario: 'both-missions-run',
    flights: ['both-missions-primary', 'both-missions-extended'],
    onlyByName: true,
  },
  rehearsal: { scenario: 'dress-rehearsal-run', flights: ['dress-rehearsal'], onlyByName: true },
};

// Where these are set, they hold OpenBLAS to an older processor's kernels.
const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...env } = process.env;
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const node = (...args) =>
  execFileSync(process.execPath, args.map(String), {
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
  });
const lastValue = (output) => JSON.parse(output.trim().split('\n').at(-1));
const peakOf = (checkout, ...command) =>
  lastValue(
    node(
      '--import',
      new URL('peak-memory.js', import.meta.url),
      join(checkout, 'dist/cli/main.js'),
      ...command,
    ),
  );
const dsyrkRate = () => lastValue(node(here('dsyrk.js'), THREADS));
const dayAfter = (days) => new Date(Date.UTC(2012, 2, 1 + days)).toISOString().slice(0, 10);
const gigabytes = (bytes) => `${(bytes / 1e9).toFixed(2)} GB`;
const scratch = mkdtempSync(join(tmpdir(), 'ebbflow-bench-'));

/** Simulated days, kept for the next benchmark. */
function simulated(days, mission, forces) {
  const folder = join(tmpdir(), ['ebbflow-bench', days, mission ?? 'days', ...(forces ?? [])].join('-'));
  if (!existsSync(folder)) {
    node(
      here('../dist/cli/main.js'),
      'simulate',
      '--days',
      days,
      '--degree',
      30,
      '--gzip',
      ...(mission ? ['--mission', mission, '--disturbances', 'none'] : []),
      ...(forces ? ['--forces', forces] : []),
      '--out',
      `${folder}.part`,
    );
    renameSync(`${folder}.part`, folder);
  }
  return folder;
}

function benchCheck({ checkDays }) {
  const input = simulated(Math.max(...checkDays));
  for (const days of checkDays) {
    const started = performance.now();
    const flags = ['--headless', '--to', dayAfter(days), '--out', join(scratch, `check-${days}`)];
    const peak = peakOf(here('..'), 'check', input, ...flags);
    console.log(
      `check, ${days} days: ${((performance.now() - started) / 1000).toFixed(1)} s, peak memory ${gigabytes(peak)}`,
    );
  }
}

function benchFeed({ feedDays }) {
  for (const days of feedDays) {
    const run = lastValue(
      node(here('feed.js'), simulated(90), join(scratch, `feed-${days}`), dayAfter(days)),
    );
    console.log(
      `feed, ${days} days: sent in ${run.fedSeconds.toFixed(1)} s, solved in ${run.seconds.toFixed(1)} s, peak memory ${gigabytes(run.peakBytes)}`,
    );
  }
}

function benchQueue({ degree, days, spanArcs, workerCounts, core }) {
  for (const workers of workerCounts) {
    const setting = {
      input: simulated(days),
      out: join(scratch, `queue-${workers}`),
      spanArcs,
      degree,
      workers,
      core,
    };
    const run = lastValue(node(here('queue.js'), JSON.stringify(setting)));
    const aMatrix = (seconds) => `${(seconds / run.matrices).toFixed(2)} s`;
    console.log(
      `queue, degree ${degree}, ${run.arcs} arcs, ${workers} of one thread${core === undefined ? '' : ', all on one core'}: last span at ${run.lastSpan.toFixed(1)} s, done at ${run.seconds.toFixed(1)} s`,
    );
    console.log(
      `  an arc ${(run.computingSeconds / run.arcs).toFixed(3)} s; each of ${run.matrices} matrices of ${gigabytes(run.matrixBytes / run.matrices)}: written in ${aMatrix(run.writingSeconds)}, added in ${aMatrix(run.addingSeconds)}`,
    );
  }
}

function benchSharedIterations(name, { degree, days, products, workerCounts }) {
  const input = simulated(days, 'primary');
  for (const workers of workerCounts) {
    const setting = { input, out: join(scratch, `${name}-${workers}`), degree, workers, products };
    const run = lastValue(node(here('shared-iteration.js'), JSON.stringify(setting)));
    console.log(
      `iterative, degree ${degree}, ${workers} workers of one core each: a pass ${run.pass.toFixed(0)} s, an iteration ${run.iteration.toFixed(2)} s and ${(run.bytes / 1e6).toFixed(1)} MB; the run's peak memory ${gigabytes(run.peakBytes)}`,
    );
  }
}

function benchProduct({ degree, points }) {
  const { seconds, terms } = lastValue(node(here('grid-product.js'), degree, points, THREADS));
  console.log(
    `the grid's product and transpose, degree ${degree}, ${points} points, ${terms} terms: ${seconds} s`,
  );
  const peer = spawnSync('python3', [here('peer-product.py'), degree, points, THREADS].map(String), {
    encoding: 'utf8',
  });
  if (peer.status !== 0) return console.log('  python3 has no ducc0 to compare with');
  const { version, seconds: aTerm } = lastValue(peer.stdout);
  console.log(
    `  ducc0 ${version}: ${aTerm.toFixed(2)} s a term, so ${((terms * aTerm) / seconds).toFixed(1)} times as long`,
  );
}

/** A scenario is the same for both. Other cases are made by the checkout's own benchmark. */
function benchOther(name, checkout) {
  console.log(`in ${checkout}:`);
  if (CASES[name].scenario) return benchScenario(CASES[name], checkout);
  const { stdout, status } = spawnSync(process.execPath, [join(checkout, 'bench/speed.js'), name], {
    encoding: 'utf8',
  });
  console.log(
    status === 0 ? stdout.trim().split('\n').slice(1).join('\n') : `  it cannot make the case ${name}`,
  );
}

function benchEstimate(name, { degree, days, forceDegree = degree, after, algebra, kaula }) {
  const input = simulated(14);
  // A prior that is good but not the truth, so that there is a later pass to make
  const flags = {
    degree,
    solver: 'dense',
    algebra,
    kaula,
    threads: THREADS,
    to: dayAfter(days),
    prior: join(input, 'truth.gfc'),
    k2: 0.025,
    out: join(scratch, name),
  };
  const rateBefore = dsyrkRate();
  const run = lastValue(node(here('pipeline.js'), JSON.stringify({ input, forceDegree, after, flags })));
  const rate = rateBefore && (rateBefore + dsyrkRate()) / 2;
  const anArc = (seconds) => `${(seconds / run.arcs).toFixed(4)} s`;
  const updateRate = (run.rows * run.unknowns ** 2) / 1e9 / (run.updates / THREADS);
  const percent = (share) => `${Math.round(100 * share)} %`;
  const lines = {
    'an arc, file to normal equations': `${anArc(run.seconds)} (${run.arcs} arcs of ${Math.round(run.rows / run.arcs)} rows)`,
    'thread time an arc': `reading and operators ${anArc(run.reading)}, arc equations ${anArc(run.equations)}, rank-k updates ${anArc(run.updates)}`,
    'rank-k updates': `${percent(run.updates / THREADS / run.seconds)} of the time, at ${updateRate.toFixed(0)} GFLOP/s${rate ? `, ${percent(updateRate / rate)} of dsyrk` : ''}`,
    dsyrk: rate ? `${rate.toFixed(0)} GFLOP/s` : 'no system BLAS, so no comparison with GROOPS',
    'against GROOPS':
      rate &&
      forceDegree === degree &&
      GROOPS_GFLOP[degree] &&
      `${(GROOPS_GFLOP[degree] / rate / (run.seconds / run.arcs)).toFixed(1)} times`,
    'solve with formal errors': run.solve && `${run.solve.toFixed(2)} s`,
    'later pass with its solve':
      run.laterPass && `${anArc(run.laterPass)} an arc, ${percent(run.laterPass / run.seconds)} of the first`,
    checkpoints: `${(100 * run.checkpoints).toFixed(1)} % of the time`,
    'peak memory': `${gigabytes(run.peakBytes)}${after ? '' : ' without a solve'} (estimated ${gigabytes(run.estimatedBytes)})`,
  };
  console.log(`degree ${degree}, forces to ${forceDegree}, ${run.algebra}`);
  for (const [label, value] of Object.entries(lines)) if (value) console.log(`  ${label}: ${value}`);
}

const scenarioSettings = (name) => JSON.parse(readFileSync(here(`../replay/${name}.json`), 'utf8'));

/** A scenario's forces and further unknowns, which add to the time and memory of each epoch. */
function modelOfScenario(scenario) {
  const settings = scenarioSettings(scenario);
  const { forces, empirical, estimate } = settings;
  return { forces, empirical, estimate, sigmaEmpirical: settings['sigma-empirical'] };
}

function benchIterations(name, { iterateAt, days, withExtended, modelOf }) {
  const model = modelOf ? modelOfScenario(modelOf) : {};
  const input = [simulated(90, 'primary', model.forces)];
  if (withExtended) input.push(simulated(107, 'extended', model.forces));
  // The streaming pass only gathers the arcs here, so its degree is low.
  const flags = {
    ...model,
    degree: 10,
    weights: 'height',
    threads: THREADS,
    to: dayAfter(days),
    prior: join(input[0], 'truth.gfc'),
    out: join(scratch, name),
  };
  const run = lastValue(
    node(here('pipeline.js'), JSON.stringify({ input, forceDegree: 30, iterateAt, flags })),
  );
  for (const { degree, pass, whole, peakBytes, ...stages } of run.iterations) {
    console.log(
      `iterative, degree ${degree}, ${run.arcs} arcs: an iteration ${whole.toFixed(2)} s, a pass with its preconditioner ${pass.toFixed(0)} s, peak memory ${gigabytes(peakBytes)}`,
    );
    console.log(
      `  ${Object.entries(stages)
        .map(([stage, seconds]) => `${stage} ${seconds.toFixed(2)} s`)
        .join(', ')}`,
    );
  }
}

/** The whole command. The scenario's days need a model that `ebbflow download` fetches. */
function benchScenario({ scenario, flights = [scenario] }, checkout = here('..')) {
  const daysOf = (flight) => here(`../replay/${scenarioSettings(`${flight}-days`).out}`);
  for (const flight of flights.filter((one) => !existsSync(daysOf(one))))
    node(here('../dist/cli/main.js'), 'simulate', '--config', `${flight}-days`);
  const started = performance.now();
  const out = mkdtempSync(join(scratch, scenario));
  const flags = ['--solver', 'iterative', '--threads', THREADS, '--headless', '--out', out];
  const peak = peakOf(checkout, 'replay', '--config', here(`../replay/${scenario}.json`), ...flags);
  console.log(
    `${scenario}, iterative: ${((performance.now() - started) / 60e3).toFixed(1)} min, peak memory ${gigabytes(peak)}`,
  );
  console.log(
    node(
      here('../dist/cli/main.js'),
      'compare',
      join(out, 'solution.gfc'),
      join(daysOf(flights[0]), 'truth.gfc'),
    )
      .trim()
      .split('\n')
      .at(-1),
  );
}

const {
  values: { against },
  positionals,
} = parseArgs({ options: { against: { type: 'string' } }, allowPositionals: true });
const names =
  positionals.length > 0 ? positionals : Object.keys(CASES).filter((name) => !CASES[name].onlyByName);
try {
  const unknown = names.find((name) => !Object.hasOwn(CASES, name));
  if (unknown) throw new Error(`no case ${unknown}; there are ${Object.keys(CASES).join(', ')}`);
  if (against && !existsSync(join(against, 'dist/cli/main.js')))
    throw new Error(`${against} is not built: run npm ci there`);
  console.log(`${cpus()[0].model}, ${THREADS} threads, Node ${process.versions.node}, simulated data`);
  for (const name of names) {
    if (CASES[name].checkDays) benchCheck(CASES[name]);
    else if (CASES[name].feedDays) benchFeed(CASES[name]);
    else if (CASES[name].geology) benchGeology(CASES[name].geology, scratch);
    else if (CASES[name].iterateAt) benchIterations(name, CASES[name]);
    else if (CASES[name].scenario) benchScenario(CASES[name]);
    else if (CASES[name].points) benchProduct(CASES[name]);
    else if (CASES[name].products) benchSharedIterations(name, CASES[name]);
    else if (CASES[name].workerCounts) benchQueue(CASES[name]);
    else benchEstimate(name, CASES[name]);
    if (against) benchOther(name, resolve(against));
  }
} finally {
  rmSync(scratch, { recursive: true });
}
