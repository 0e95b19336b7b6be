import { join } from 'node:path';
import { InputError } from '../../base/input-error.js';
import type { Arc } from '../../base/records.js';
import { Estimator } from '../../estimator/estimator.js';
import { samplingDoubt } from '../../estimator/sampling-doubt.js';
import { WorkerPool } from '../../estimator/threads/worker-pool.js';
import { textTable } from '../../formats/text-table.js';
import type { Preprocessing } from '../../operators/preprocess.js';
import type { OptionValues } from '../../options/declare.js';
import { threadsOf } from '../../options/run-options.js';
import { OVERRIDES, PRIOR_NAMES, STUDY_OPTIONS, STUDY_RUN_OPTIONS } from '../../options/study-options.js';
import { inRun, inWords, readStudy, type Scenario, type ScenarioRun } from '../../options/study-scenario.js';
import { MOON } from '../../physics/bodies/moon.js';
import { withDegree } from '../../physics/field.js';
import { degreeRms } from '../../physics/spectrum.js';
import { DAY } from '../../physics/time.js';
import { Flow } from '../../run/flow.js';
import { memoryLog } from '../../run/log-segments.js';
import { estimate, pipeline } from '../../run/pipeline.js';
import { burnTimesOf, type Simulation } from '../../simulator/simulation.js';
import { outputFolder, writeResult } from '../../store/result-files.js';
import { RESULT_FILES } from '../../store/result-names.js';
import { mergeByTime } from '../../streams/merge-by-time.js';
import type { FrontEnd } from '../shared/front-end.js';
import { filesAmong, guardFolder } from '../shared/guard-outputs.js';
import { requireMemory } from '../shared/memory-check.js';
import { flownRecords, planSimulation } from '../simulate/plan.js';
import { sideErrors } from './hemispheres.js';
import { planRun, type RunPlan } from './plan.js';
import { reportHtml } from './report.js';
import { errorOf, type RunResult, type Score, score, type StudyResult } from './score.js';
import { degreesCsv, readableTable, tableCsv } from './tables.js';

type PlannedRun = ScenarioRun & RunPlan;

/** Runs whose arcs are the same. */
function byArcs(runs: readonly PlannedRun[]): PlannedRun[][] {
  const groups = new Map<string, PlannedRun[]>();
  for (const run of runs) {
    const key = JSON.stringify([run.mission, run.preprocessing]);
    groups.set(key, [...(groups.get(key) ?? []), run]);
  }
  return [...groups.values()];
}

function withBurns(way: Preprocessing, simulation: Simulation): Preprocessing {
  const { listed = [], search = false } = way.arcs.manoeuvres ?? {};
  const manoeuvres = { listed: [...listed, ...burnTimesOf(simulation)], search };
  return { ...way, arcs: { ...way.arcs, manoeuvres } };
}

/** A closed loop (Klinger 2013, figure 7.1). The mission is flown into `arcs`, unless an earlier run has done that. */
async function resultOf(
  run: PlannedRun,
  arcs: Arc[],
  pool: WorkerPool,
  progress: FrontEnd['progress'],
): Promise<RunResult> {
  const { name, truth, problem, mission, passes } = run;
  const { degree } = problem.settings;
  const scores: Score[] = [];
  // Planning the run has given the warnings already.
  const simulation = arcs.length === 0 ? await planSimulation(mission, () => undefined) : undefined;
  const source = { read: () => (simulation ? flownRecords(simulation) : mergeByTime([])) };
  const preprocessing = simulation ? withBurns(run.preprocessing, simulation) : run.preprocessing;
  const log = memoryLog(arcs);
  const estimator = await Estimator.create(problem, pool, {
    epochs: (mission.days * DAY) / mission.sampling,
  });
  const analysis = estimate(estimator, log, { passes, liveBudget: 0 });
  let pass = 1;
  await pipeline({ source, preprocessing, log, flow: new Flow(pool.arcsAhead), analysis }).forEach(
    (event) => {
      if (event.kind === 'solution' && event.origin === 'pass') scores.push(score(event.solution, truth));
      else if (event.kind === 'stage') pass = event.stage.pass ?? pass;
      else if (event.kind === 'assessment' || event.kind === 'revision')
        progress((event.arc.time - mission.start) / (mission.days * DAY), `${name}, pass ${pass}`);
    },
  );
  const priorError = errorOf(problem.prior, truth.field, degree);
  const own = inWords(run.own).map((pair) => `${pair.join(' ')}; `);
  return {
    name,
    settings: `${own.join('')}true field: ${truth.field.name}, to degree ${truth.field.degree}; prior: ${run.priorName}`,
    radius: truth.field.radius,
    signal: degreeRms(withDegree(truth.field, degree)),
    priorError: degreeRms(priorError),
    priorSides: sideErrors(priorError, truth.field.radius),
    scores,
  };
}

async function writeResults(out: string, study: StudyResult): Promise<void> {
  await writeResult(out, 'studyTable', tableCsv(study.runs));
  await writeResult(out, 'studyDegrees', degreesCsv(study.runs));
  await writeResult(out, 'studyReport', [reportHtml(study)]);
}

/** The files are renewed after each run, so that a failure or a stop keeps the runs before it. */
async function runAll(
  scenario: Scenario,
  runs: readonly PlannedRun[],
  pool: WorkerPool,
  out: string,
  { say, progress }: FrontEnd,
): Promise<RunResult[]> {
  const { file, title, description, shared } = scenario;
  const results = new Map<PlannedRun, RunResult>();
  const finished = (): RunResult[] => runs.flatMap((run) => results.get(run) ?? []);
  for (const group of byArcs(runs)) {
    const arcs: Arc[] = [];
    for (const run of group) {
      say(`Run ${results.size + 1} of ${runs.length}: ${run.name}`);
      try {
        results.set(run, await resultOf(run, arcs, pool, progress));
      } catch (error) {
        throw inRun(file, run.name, error);
      }
      await writeResults(out, { title, description, settings: inWords(shared), runs: finished() });
    }
  }
  return finished();
}

/** Those of the `flags` that were given win over the scenario. */
export async function study(
  given: string,
  options: OptionValues<typeof STUDY_OPTIONS>,
  flags: Readonly<Record<string, unknown>>,
  frontEnd: FrontEnd,
): Promise<void> {
  const { warn, print, write } = frontEnd;
  const scenario = readStudy(
    given,
    Object.fromEntries(Object.entries(flags).filter(([name]) => name in OVERRIDES)),
  );
  const files = scenario.runs.flatMap(({ options: run }) => [
    ...filesAmong(STUDY_RUN_OPTIONS, run),
    ...(PRIOR_NAMES.includes(run.prior) ? [] : [run.prior]),
  ]);
  await guardFolder(options.out, { files: [scenario.file, ...files] }, [
    'studyTable',
    'studyDegrees',
    'studyReport',
  ]);
  const runs: PlannedRun[] = [];
  const unknown = options.run?.find((name) => !scenario.runs.some((run) => run.name === name));
  if (unknown !== undefined)
    throw InputError.at(
      scenario.file,
      undefined,
      `has no run "${unknown}"; there are ${scenario.runs.map(({ name }) => `"${name}"`).join(', ')}`,
    );
  for (const run of scenario.runs.filter(({ name }) => options.run?.includes(name) ?? true)) {
    try {
      const plan = await planRun(run.options, warn);
      const doubt = samplingDoubt(plan.mission.sampling, plan.problem.settings, MOON);
      if (doubt !== undefined) warn(`${run.name}: ${doubt}`);
      requireMemory(
        { ...plan.problem, epochs: (plan.mission.days * DAY) / plan.mission.sampling },
        threadsOf(options),
        options.maxMemory,
      );
      runs.push({ ...run, ...plan });
    } catch (error) {
      throw inRun(scenario.file, run.name, error);
    }
  }
  const pool = new WorkerPool(threadsOf(options), options.algebra);
  try {
    const out = await outputFolder(options.out, 'study');
    const rows = readableTable(await runAll(scenario, runs, pool, out, frontEnd));
    print(`${scenario.title} (simulated data)`);
    write(textTable(rows));
    print(`Report: ${join(out, RESULT_FILES.studyReport)}`);
  } finally {
    await pool.close();
  }
}
