// A replay's live solutions against its --reference, which must be the truth:
// `node bench/live.js [--on-days 2,8,14] [--page] [--live-only] INPUT [flags of replay, each with a value]`.
// With --page the console is open in a headless browser, with --live-only the run ends with its records. Ctrl-C ends it at once.
import { EMPTY, fromEvent, NEVER, takeUntil, takeWhile } from 'rxjs';
import { median } from '../dist/base/statistics.js';
import { readGravityModel } from '../dist/library/index.js';
import { replay } from '../dist/jobs/replay/replay.js';
import { resolveOptions } from '../dist/options/declare.js';
import { REPLAY_OPTIONS } from '../dist/options/run-options.js';
import { bodyOf } from '../dist/physics/bodies/index.js';
import { difference } from '../dist/physics/field.js';
import { selenoidRms } from '../dist/physics/spectrum.js';
import { DAY } from '../dist/physics/time.js';
import { figuresOf } from '../dist/store/thin-solution.js';
import { launchChromium } from '../scripts/chromium.js';
import { anomalyErrors, flownCells } from './live-score.js';

const SWITCHES = ['--page', '--live-only'];
const words = process.argv.slice(2);
const [hasPage, isLiveOnly] = SWITCHES.map((name) => words.includes(name));
const rest = words.filter((word) => !SWITCHES.includes(word));
const flags = {};
const inputs = [];
for (let word; (word = rest.shift());) {
  if (!word.startsWith('--')) inputs.push(word);
  else flags[word.slice(2).replaceAll(/-(.)/g, (_, letter) => letter.toUpperCase())] = rest.shift();
}
const { onDays = '2,8,14,16,20,28', manoeuvres, ...given } = flags;
const options = resolveOptions(REPLAY_OPTIONS, {
  ...given,
  ...(manoeuvres && { manoeuvres: [manoeuvres] }),
  headless: !hasPage,
  port: 0,
});
const browser = hasPage ? await launchChromium() : undefined;
const started = performance.now();
const seconds = () => (performance.now() - started) / 1000;
const frontEnd = {
  ...Object.fromEntries(['say', 'warn', 'print', 'write'].map((name) => [name, console.error])),
  progress: () => undefined,
  announce: async (url) => (await browser.newPage({ viewport: { width: 1280, height: 720 } })).goto(url),
  stop$: NEVER,
  linger$: EMPTY,
};

const days = onDays.split(',').map(Number);
/** By day, the last solution that had come when the replay left that day. */
const shown = new Map();
const [arcs, passes, waits, closedAt] = [new Map(), [], [], []];
let [first, now, latest, streamedAt] = [];
await replay(inputs, options, frontEnd)
  .pipe(
    takeWhile(() => !(isLiveOnly && streamedAt)),
    takeUntil(fromEvent(process, 'SIGINT')),
  )
  .forEach(({ kind, status, segment, solution, origin, arc, lines }) => {
    if (kind === 'segment' && segment.arc) arcs.set(segment.index, segment.arc);
    else if (kind === 'assessment') closedAt.push({ time: arc.time, at: seconds() });
    else if (kind === 'report') console.log(lines.join('\n'));
    else if (origin === 'pass') passes.push({ solution, at: seconds() });
    else if (kind === 'solution' && streamedAt && solution.pass === 1)
      passes[0] = { solution, at: seconds() };
    else if (kind === 'solution' && !streamedAt) {
      latest = solution;
      while (closedAt[0]?.time < solution.time) waits.push(seconds() - closedAt.shift().at);
    } else if (kind === 'status' && !streamedAt) {
      [first, now] = [first ?? status.time, status.time];
      if (status.phase !== 'streaming') streamedAt = seconds();
      for (const day of days)
        if (!shown.has(day) && latest && (streamedAt || now >= first + day * DAY))
          shown.set(day, { solution: latest, at: seconds() });
    }
  });
const doneAt = seconds();
await browser?.close();

const reference = await readGravityModel(options.reference);
const prior = options.prior ? await readGravityModel(options.prior) : bodyOf(options).defaultPrior();
const metres = ({ field }) =>
  `${selenoidRms(difference(field, reference), field.radius).toPrecision(3)} m, estimated ${selenoidRms(field.errors, field.radius).toPrecision(3)}`;
function describe(solution) {
  const tracks = [...arcs.values()].filter(({ end }) => end <= solution.time).map(({ track }) => track);
  const errors = anomalyErrors(solution, { prior, reference }, flownCells(tracks));
  const over = (ground) =>
    `${errors.solution[ground].toFixed(1)} mGal, estimated ${errors.estimate[ground].toFixed(1)}, prior ${errors.prior[ground].toFixed(1)}`;
  const unflown = errors.solution.fraction < 0.995 ? `; unflown ${over('unflown')}` : '';
  return `degree ${solution.field.degree}, resolved ${figuresOf(solution).resolvedDegree}; ${Math.round(100 * errors.solution.fraction)} % flown: ${over('flown')}${unflown}; selenoid ${metres(solution)}`;
}
function medianResidual(moment, fromDay, toDay) {
  const within = [...arcs.values()].filter(
    ({ start }) => start >= first + fromDay * DAY && start < first + toDay * DAY,
  );
  return (1e6 * median(within.flatMap(({ live }) => live?.[moment] ?? []))).toPrecision(3);
}
for (const [day, { solution, at }] of shown) {
  console.log(
    `day ${day}, at ${at.toFixed(0)} s, arcs to day ${((solution.time - first) / DAY).toFixed(1)}: ${describe(solution)}`,
  );
  console.log(
    `  that day's median arc: ${medianResidual('before', day - 1, day)} µm/s before use, ${medianResidual('after', day - 1, day)} after`,
  );
}
if (now > first + 20 * DAY)
  console.log(`from day 20 the median arc is predicted to ${medianResidual('before', 20, Infinity)} µm/s`);
console.log(
  `the records ended at ${streamedAt.toFixed(0)} s; an arc waited ${median(waits).toFixed(1)} s for a solution, at most ${Math.max(...waits).toFixed(1)} s`,
);
for (const { solution, at } of passes)
  console.log(`pass ${solution.pass}, at ${at.toFixed(0)} s: ${describe(solution)}`);
console.log(
  `done at ${doneAt.toFixed(0)} s, with at most ${(process.resourceUsage().maxRSS / 1e6).toFixed(2)} GB`,
);
