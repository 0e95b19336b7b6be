// k2 with the rehearsal's settings, from simulated days of degree 12: `node bench/love-number.js [days] [seeds]`.
// With 0 seeds there is one run without noise, which shows the bias alone.
import { readFileSync } from 'node:fs';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import pMap from 'p-map';
import { rms } from '../dist/base/statistics.js';

const TRUE_K2 = 0.02405;
const QUIET = {
  flight: '--faults none --noise-rate 1e-10 --noise-range 1e-9 --orbit-error 0',
  run: `--weights fixed --sigma-ranging 3e-8 --passes 1 --k2 ${TRUE_K2} --time-bias 0.02`,
};

const [days = 28, seeds = 6] = process.argv.slice(2).map(Number);
const path = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
const ebbflow = (...words) =>
  promisify(execFile)(process.execPath, [path('dist/cli/main.js'), ...words.flat().map(String)]);
const rehearsal = JSON.parse(readFileSync(path('replay/dress-rehearsal-run.json'), 'utf8'));
const settings = ['weights', 'sigma-position', 'forces', 'empirical', 'sigma-empirical', 'estimate']
  .flatMap((name) => [`--${name}`, rehearsal[name]])
  .map(String);

async function solved(seed) {
  const folder = await mkdtemp(join(tmpdir(), 'ebbflow-k2-'));
  const [input, out] = [join(folder, 'days'), join(folder, 'run')];
  const [flight, run] = [QUIET.flight, QUIET.run].map((flags) => (seeds === 0 ? flags.split(' ') : []));
  try {
    await ebbflow(
      'simulate',
      '--mission',
      'primary',
      '--degree',
      12,
      '--days',
      days,
      '--seed',
      seed,
      flight,
      '--out',
      input,
    );
    const known = ['--prior', join(input, 'truth.gfc'), '--manoeuvres', join(input, 'manoeuvres.csv')];
    await ebbflow(
      'replay',
      input,
      '--degree',
      12,
      settings,
      '--passes',
      2,
      known,
      run,
      '--threads',
      1,
      '--headless',
      '--out',
      out,
    );
    const { parameters, sigma0 } = JSON.parse(await readFile(join(out, 'summary.json'), 'utf8'));
    const [error, sigma] = [parameters.k2.value - TRUE_K2, parameters.k2.sigma / (seeds === 0 ? sigma0 : 1)];
    console.log(`seed ${seed}: k2 is ${error.toFixed(5)} off, ± ${sigma.toFixed(5)}`);
    return { error, sigma };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

const found = await pMap(
  Array.from({ length: seeds || 1 }, (_, k) => k + 1),
  solved,
  { concurrency: 2 },
);
const [errors, sigmas] = ['error', 'sigma'].map((name) => found.map((one) => one[name]));
const mean = errors.reduce((sum, error) => sum + error) / errors.length;
console.log(`mean error ${mean.toFixed(5)}, RMS ${rms(errors).toFixed(5)}, sigma ${rms(sigmas).toFixed(5)}`);
