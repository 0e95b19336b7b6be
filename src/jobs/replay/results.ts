import { mergeMap, pipe } from 'rxjs';
import { describeDoubts } from '../../base/doubt.js';
import { UNITS } from '../../base/records.js';
import { VERSION } from '../../base/version.js';
import { isIterative } from '../../estimator/driver/schedule.js';
import type { HoldOut, Solution } from '../../estimator/solution.js';
import type { Warn } from '../../formats/bytes.js';
import type { Subscriber } from '../../operators/notify.js';
import { flagOf } from '../../options/declare.js';
import type { BodyFacts } from '../../physics/bodies/facts.js';
import { bodyOf } from '../../physics/bodies/index.js';
import { difference, type GravityField } from '../../physics/field.js';
import { selenoidRms } from '../../physics/spectrum.js';
import { toIso } from '../../physics/time.js';
import type { RunQueue } from '../../queue/run-queue.js';
import { type Conclusion, ofKind, type RunEvent } from '../../run/events.js';
import type { Flow } from '../../run/flow.js';
import { exportNormals } from '../../store/normals-folder.js';
import { writeResult } from '../../store/result-files.js';
import { historyOf } from '../../store/run-history.js';
import type { RunSettings } from '../../store/run-store.js';
import type { Begun } from '../shared/attend.js';
import { noteInputs, provenanceLines } from '../shared/provenance.js';
import { describeJudgement, judgeByRelief } from '../shared/relief-judgement.js';
import { digest } from '../shared/run-folder.js';
import type { Plan } from './plan.js';
import type { Resources } from './resources.js';

/** m RMS. The difference is over the degrees that both have. */
export function selenoidOf(
  { field }: Solution,
  reference?: GravityField,
): { formalError: number; differenceToReference?: number } {
  return {
    formalError: selenoidRms(field.errors!, field.radius),
    differenceToReference: reference && selenoidRms(difference(field, reference), field.radius),
  };
}

export function describeSolution(
  solution: Solution,
  { geoid }: BodyFacts,
  reference?: GravityField,
): string[] {
  const { sigma0, constrained, parameters } = solution;
  const { formalError, differenceToReference } = selenoidOf(solution, reference);
  return [
    `sigma0 ${sigma0.toPrecision(5)}, ${constrained ? "held by Kaula's rule" : 'no constraint'}`,
    `${geoid[0].toUpperCase()}${geoid.slice(1)}: ${solution.iteration === undefined ? '' : 'estimated '}formal error ${formalError.toPrecision(3)} m RMS${differenceToReference === undefined ? '' : `, ${differenceToReference.toPrecision(3)} m from the reference`}`,
    ...Object.entries(parameters).map(
      ([name, { value, sigma }]) =>
        `${name} = ${value.toPrecision(name === 'gm' ? 11 : 6)} ± ${sigma.toPrecision(2)}`,
    ),
  ];
}

/** How a solution was made, for the head of its file. */
export function headOf(
  { sky, settings, problem }: Plan,
  { info: { simulated, span }, exclusions }: Begun,
): Record<string, string> {
  const options = Object.entries(settings).map(([name, value]) => [`option_${flagOf(name).slice(2)}`, value]);
  return {
    ...provenanceLines([]),
    body: sky.body.name,
    time_scale: sky.body.timeScale.toUpperCase(),
    ...sky.description,
    data: simulated ? 'simulated' : 'measured',
    ...(isIterative(problem.settings) && {
      errors_from: 'estimates, from random fields that were recovered beside it',
    }),
    first_epoch: toIso(span.start),
    ...(Object.fromEntries(options) as RunSettings),
    ...(exclusions.length > 0 && {
      option_exclude: `${exclusions.length}, checksum ${digest(exclusions.map(({ start, end }) => Float64Array.of(start, end)))}`,
    }),
  };
}

const describeHoldOut = ({ arcs, residual, promised, ratio }: HoldOut, unit: string): string =>
  `${arcs} held-out arcs: the median one is predicted to ${residual.toPrecision(3)} ${unit} RMS, and the errors promise ${promised.toPrecision(3)}; the median ratio is ${ratio.toFixed(2)}`;

type Running = Resources & { readonly queue?: RunQueue; readonly flow: Flow };

/** `about` goes into the summary as it is. */
async function writeEstimate(
  { relief }: Plan,
  { info, results }: Begun,
  { store, flow }: Running,
  { solution, ending }: Conclusion,
  about: object,
): Promise<RunEvent> {
  const converged = ending === 'converged';
  const body = bodyOf(info);
  const { field, sigma0, constrained, parameters, pass, holdOut } = solution;
  const doubts = field.doubts!;
  await writeResult(store.folder, 'solution', [await historyOf(store).solutionFile(solution)]);
  const topography = relief && judgeByRelief(field, relief);
  const unrevised = info.unrevised && selenoidRms(difference(field, info.unrevised), field.radius);
  const summary = {
    name: field.name,
    doubts,
    holdOut,
    sigma0,
    parameters,
    passes: pass,
    converged,
    constrained,
    errorsEstimated: solution.iteration === undefined ? undefined : true,
    body: body.name,
    timeScale: body.timeScale,
    [body.geoid]: { ...selenoidOf(solution, info.reference), changeByRevision: unrevised },
    topography,
    simulated: info.simulated,
    ...about,
  };
  const lines = [
    `Degree ${field.degree} from ${solution.arcs} arcs${info.simulated ? ' of simulated data' : ''}, ${pass} ${pass === 1 ? 'pass' : 'passes'}${converged ? ', converged' : ''}`,
    ...describeSolution(solution, body, info.reference),
    ...(holdOut ? [describeHoldOut(holdOut, UNITS[info.observable])] : []),
    ...(topography ? [describeJudgement(topography)] : []),
    ...(unrevised === undefined
      ? []
      : [`Since the exclusions were last changed it has moved by ${unrevised.toPrecision(3)} m RMS`]),
    `Frame: ${info.frame}`,
  ];
  return results.report({
    summary,
    isFinal: flow.hasInputEnded,
    linesOf: () => lines,
    lastLines: describeDoubts(doubts),
    isFlawed: () => doubts.length > 0,
  });
}

/** Writes the result files at each conclusion, and answers with a report. */
export function writeResults(plan: Plan, begun: Begun, running: Running, warn: Warn): Subscriber<RunEvent> {
  const { input, options, problem, sky, settings } = plan;
  const [{ info }, { pool, queue, store }] = [begun, running];
  async function write(conclusion: Conclusion): Promise<RunEvent> {
    const { ending, solution, snapshot } = conclusion;
    if (ending !== 'converged' && options.passes === undefined)
      warn(`the passes have not converged after ${solution.pass}`);
    await input.conclude?.();
    const inputs = await noteInputs(store, [...plan.files, ...begun.files()]);
    await store.head.put({ ...headOf(plan, begun), ...provenanceLines(inputs) });
    if (options.export)
      await exportNormals(store.folder, problem, snapshot, {
        simulated: info.simulated,
        frame: info.frame,
        doubts: solution.field.doubts!.slice(),
      });
    return writeEstimate(plan, begun, running, conclusion, {
      ...sky.description,
      algebra: pool.algebraName,
      queue: queue?.costs(),
      settings,
      version: VERSION,
      inputs,
    });
  }
  return pipe(
    ofKind<RunEvent, 'concluded'>('concluded'),
    mergeMap((conclusion) => conclusion.waitUntil(write(conclusion))),
  );
}
