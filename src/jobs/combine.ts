import { describeDoubts, type Doubt } from '../base/doubt.js';
import { InputError } from '../base/input-error.js';
import { VERSION } from '../base/version.js';
import { type Combination, combine, combinedProblem } from '../estimator/combination.js';
import { checkKaulaFrom } from '../estimator/constraint.js';
import { sigma0Doubt } from '../estimator/review/doubts.js';
import { withDoubts } from '../estimator/solution.js';
import { WorkerPool } from '../estimator/threads/worker-pool.js';
import { doubt, keepingDoubts, type Warn } from '../formats/warn.js';
import type { CombineOptions } from '../options/combine-options.js';
import { threadsOf } from '../options/run-options.js';
import { bodyOf } from '../physics/bodies/index.js';
import { toIso } from '../physics/time.js';
import { holdsRun } from '../store/database.js';
import { readNormals, type StoredNormals } from '../store/normals-folder.js';
import { outputFolder, solutionGfc, writeResult, writeSummary } from '../store/result-files.js';
import { describeSolution, selenoidOf } from './replay/results.js';
import type { FrontEnd } from './shared/front-end.js';
import { guardFolder } from './shared/guard-outputs.js';
import { requireMemory } from './shared/memory-check.js';
import { checksumsOf, provenanceLines } from './shared/provenance.js';

/** GMs that differ by more leave a visible error in the low degrees. */
const SAME_GM = 1e-9;

/** Without the name of the kernel's file. */
const axesOf = ({ frame }: StoredNormals): string => frame.split(' from ')[0];
const hasTides = ({ settings }: StoredNormals): boolean => settings.forces.includes('tides');

function checkPair(a: StoredNormals, b: StoredNormals, warn: Warn): void {
  const both = `${a.path} and ${b.path}`;
  if (a.checksum === b.checksum) throw new InputError(`${both} hold the same equations`);
  const [first, second] = [a, b].map(({ settings }) => bodyOf(settings).title);
  if (first !== second)
    throw new InputError(`${both} are of different bodies: the ${first}, and the ${second}`);
  if (axesOf(a) !== axesOf(b))
    throw new InputError(`${both} are in different frames: ${axesOf(a)}, and ${axesOf(b)}`);
  if (hasTides(a) !== hasTides(b))
    throw new InputError(`${both} are in different tide systems: only one has tides among its --forces`);
  if (a.start < b.end && b.start < a.end)
    doubt(
      warn,
      `${both} overlap from ${toIso(Math.max(a.start, b.start))}; records that are in both count twice`,
    );
}

/** Those of the runs hold for the sum too, but for what it weighs and constrains anew. */
function doubtsOf(
  runs: readonly StoredNormals[],
  { solution, converged }: Combination,
  { weights }: CombineOptions,
  ofInput: Iterable<string>,
): Doubt[] {
  const sigma0 = sigma0Doubt(solution.sigma0, weights === 'fixed');
  return [
    ...(converged
      ? []
      : [
          {
            kind: 'not-converged',
            text: "The runs' variance components have not settled. Try --weights fixed.",
          },
        ]),
    ...(sigma0 ? [{ kind: 'sigma0', text: sigma0 }] : []),
    ...runs.flatMap(({ path, doubts = [] }) =>
      doubts
        .filter(({ kind }) => kind !== 'sigma0')
        .map(({ kind, text }) => ({ kind, text: `${path}: ${text}` })),
    ),
    ...Array.from(ofInput, (text) => ({ kind: 'input', text })),
  ];
}

async function writeResults(
  out: string,
  runs: readonly StoredNormals[],
  { solution, sigmas, converged }: Combination,
  options: CombineOptions,
): Promise<string[]> {
  const { arcs, sigma0, parameters, constrained } = solution;
  const simulated = runs.some((run) => run.simulated);
  const { frame } = runs[0];
  const body = bodyOf(runs[0].settings);
  const parts = runs.map(({ path, start, end, totals, settings }, k) => ({
    path,
    start,
    end,
    arcs: totals.arcs,
    degree: settings.degree,
    sigma: sigmas[k],
  }));
  const inputs = await checksumsOf(runs.map(({ index }) => index));
  const { name, doubts = [] } = solution.field;
  const head = {
    ...provenanceLines(inputs),
    body: body.name,
    frame,
    data: simulated ? 'simulated' : 'measured',
    first_epoch: toIso(Math.min(...runs.map(({ start }) => start))),
    runs_combined: String(runs.length),
    option_weights: options.weights,
    option_kaula: options.kaula,
    'option_kaula-from': String(options.kaulaFrom ?? 'default'),
  };
  await writeResult(out, 'solution', [solutionGfc(solution, head)]);
  await writeSummary(out, {
    name,
    doubts,
    arcs,
    sigma0,
    parameters,
    converged,
    constrained,
    body: body.name,
    [body.geoid]: selenoidOf(solution),
    simulated,
    frame,
    runs: parts,
    version: VERSION,
    inputs,
  });
  return [
    ...parts.map(
      (part) => `${part.path}: degree ${part.degree}, ${part.arcs} arcs, sigma ${part.sigma.toPrecision(4)}`,
    ),
    `Degree ${solution.field.degree} from ${arcs} arcs${simulated ? ' of simulated data' : ''}`,
    ...describeSolution(solution, body),
    `Results: ${out}`,
    ...describeDoubts(doubts),
  ];
}

/** Resolves to the solution's doubts. */
export async function combineRuns(
  paths: readonly string[],
  options: CombineOptions,
  { say, print, ...frontEnd }: FrontEnd,
): Promise<Doubt[]> {
  const ofInput = new Set<string>();
  const warn = keepingDoubts(frontEnd.warn, ofInput);
  const runs: StoredNormals[] = [];
  for (const path of paths) {
    const run = await readNormals(path, warn);
    for (const earlier of runs) checkPair(earlier, run, warn);
    runs.push(run);
  }
  const problem = combinedProblem(runs);
  checkKaulaFrom(options, problem.settings.degree);
  for (const { path, prior, settings } of runs) {
    if (!settings.estimate.includes('gm') && Math.abs(prior.gm / problem.prior.gm - 1) > SAME_GM)
      doubt(
        warn,
        `${path} held GM at ${prior.gm}, and the solution has ${problem.prior.gm}. Its coefficients are rescaled, but its orbits felt its own GM`,
      );
  }
  requireMemory(
    { ...problem, settings: { ...problem.settings, solver: 'dense' } },
    threadsOf(options),
    options.maxMemory,
  );
  if (options.out !== undefined && holdsRun(options.out))
    throw InputError.at(
      options.out,
      undefined,
      'holds a run, whose results would be lost. Give another --out',
    );
  await guardFolder(options.out, { records: paths }, ['solution', 'summary']);
  const out = await outputFolder(options.out, 'combine');
  const pool = new WorkerPool(threadsOf(options), options.algebra);
  try {
    const combination = await combine(runs, options, pool.tasks, (round, sigmas) =>
      say(`Solve ${round}, with sigmas ${sigmas.map((sigma) => sigma.toPrecision(4)).join(', ')}`),
    );
    if (!combination.converged) warn('the variance components have not settled');
    const doubts = doubtsOf(runs, combination, options, ofInput);
    const named = { ...combination.solution, field: { ...combination.solution.field, name: options.name } };
    (await writeResults(out, runs, { ...combination, solution: withDoubts(named, doubts) }, options)).forEach(
      print,
    );
    return doubts;
  } finally {
    await pool.close();
  }
}
