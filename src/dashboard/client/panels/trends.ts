import type { Observable } from 'rxjs';
import type { TrendPoint } from '../../protocol.js';
import { Chart, keyEntry } from '../charts/chart.js';
import type { Axis, Line, Range } from '../charts/spec.js';
import { byId, element } from '../dom.js';
import { NO_ANSWER } from '../look-up.js';
import { geoidTitle } from '../looks.js';
import { newest, whenChanged } from '../pace.js';
import { labelOf } from '../parameters.js';
import { isOfIterativePass, onTab, type Scene, whyNoSolution } from '../scene.js';
import type { ChangeView } from '../view.js';

const REST_MS = 200;

interface Trend {
  readonly title: string | ((scene: Scene) => string);
  readonly y: Axis;
  readonly unit?: string;
  readonly lines: readonly (Line & { of(point: TrendPoint): number | undefined })[];
  /** Said when no solution has a value for it. */
  readonly missing?: string;
  range?(scene: Scene): Range | undefined;
}

/** k2, and k2 by order. */
const LOVE_COLOURS = { k2: 'flow', k20: 'accent', k21: 'orange', k22: 'ebb' } as const;

const k2Plus =
  (sigmas: number) =>
  ({ parameters: { k2 } }: TrendPoint): number | undefined =>
    k2 && k2.value + sigmas * k2.sigma;
/** Early estimates of k2 stray by far more than it is large, so its chart spans so many of the latest sigma. */
const K2_SIGMAS = 30;

const TRENDS: readonly Trend[] = [
  {
    title: 'Resolved degree',
    y: { kind: 'whole', width: 2.3 },
    lines: [
      { label: 'Resolved', colour: 'ebb', of: (point) => point.resolvedDegree },
      { label: 'Solved for', colour: 'muted', dashed: true, of: (point) => point.degree },
    ],
    range: ({ info }) => [0, 1.05 * info.degree],
  },
  {
    title: ({ info }) => `${geoidTitle(info)} error, m RMS`,
    y: { kind: 'log' },
    unit: 'm',
    lines: [
      { label: 'Formal', colour: 'accent', of: (point) => point.selenoidError || undefined },
      { label: 'Against reference', colour: 'orange', of: (point) => point.selenoidDifference || undefined },
    ],
  },
  {
    title: 'Fit σ₀, unitless',
    y: { kind: 'linear' },
    lines: [
      { label: 'σ₀', colour: 'text', of: (point) => point.sigma0 },
      { label: 'Expected', colour: 'muted', dashed: true, of: () => 1 },
    ],
  },
  {
    title: 'Love number k₂, unitless',
    y: { kind: 'linear', width: 4.6, digits: 6 },
    lines: [
      ...Object.entries(LOVE_COLOURS).map(([name, colour]) => ({
        label: labelOf(name),
        colour,
        of: ({ parameters }: TrendPoint) => parameters[name]?.value,
      })),
      { label: '± 1σ', name: 'k₂ + 1σ', colour: 'muted', dashed: true, of: k2Plus(1) },
      { label: '', name: 'k₂ − 1σ', colour: 'muted', dashed: true, of: k2Plus(-1) },
    ],
    missing: 'This run does not estimate k₂. Start it with --estimate k2.',
    range({ trend }) {
      const ends = Object.keys(LOVE_COLOURS)
        .flatMap((name) => trend.at(-1)?.parameters[name] ?? [])
        .flatMap(({ value, sigma }) => [value - K2_SIGMAS * sigma, value + K2_SIGMAS * sigma]);
      return ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : undefined;
    },
  },
];

/** The later passes' iterations once the time on show has reached them, since they all share one. Otherwise the other solutions. */
function pointsOf({ trend, live, solutionIndex }: Scene): { points: TrendPoint[]; iterating: boolean } {
  const current = live ? trend.at(-1) : trend.find((point) => point.index === solutionIndex);
  const iterating = current !== undefined && isOfIterativePass(current);
  const points = trend.filter((point) => isOfIterativePass(point) === iterating);
  return { points, iterating };
}

function mountTrend(
  { title, y, unit, lines, missing, range }: Trend,
  change: ChangeView,
): (scene: Scene) => void {
  const [heading, key] = [element('h2', ''), element('ul', 'key')];
  const [timeArea, iterationArea] = [element('div', 'chart'), element('div', 'chart')];
  byId('trends').append(
    element('section', '', element('div', 'heading', heading, key), timeArea, iterationArea),
  );
  let shownPoints: readonly TrendPoint[] = [];
  const byTime = new Chart(timeArea, {
    x: { kind: 'time', label: 'Mission time' },
    y,
    lines,
    onClick: (time) => change({ time: Math.round(time), solution: undefined, pick: undefined }),
  });
  const byIteration = new Chart(iterationArea, {
    x: { kind: 'whole', label: 'Solutions of the later passes' },
    y,
    lines,
    onClick(count) {
      const { time, index } = shownPoints[Math.max(1, Math.min(shownPoints.length, Math.round(count))) - 1];
      change({ time, solution: index, pick: undefined });
    },
  });
  return (scene) => {
    const { span, live, time, solutionIndex } = scene;
    const { points, iterating } = pointsOf(scene);
    shownPoints = points;
    [timeArea.hidden, iterationArea.hidden] = [iterating, !iterating];
    const chart = iterating ? byIteration : byTime;
    heading.textContent = typeof title === 'string' ? title : title(scene);
    const values = lines.map((line) => points.map((point) => line.of(point) ?? null));
    const shown = lines.filter(({ label }, i) => label && values[i].some((value) => value !== null));
    key.replaceChildren(...shown.map(keyEntry));
    const waiting = scene.connected ? 'Reading the solutions' : NO_ANSWER;
    if (shown.length === 0)
      return chart.show((points.length > 0 ? missing : whyNoSolution(scene)) ?? waiting);
    const cursor = iterating ? points.findIndex(({ index }) => index === solutionIndex) + 1 : time;
    chart.show({
      x: points.map((point, i) => (iterating ? i + 1 : point.time)),
      lines: values,
      unit,
      xRange: iterating ? [0, points.length] : [span.start, span.end],
      yRange: range?.(scene),
      cursor: live ? undefined : cursor,
    });
  };
}

/** Figures of every solution, against mission time or iteration. Later dense passes stand upright at the end. */
export function mountTrends(scene$: Observable<Scene>, change: ChangeView): void {
  const shows = TRENDS.map((trend) => mountTrend(trend, change));
  scene$
    .pipe(
      onTab('convergence'),
      whenChanged((scene) => [
        scene.info,
        scene.connected,
        scene.trend,
        scene.view.time,
        scene.solutionIndex,
        whyNoSolution(scene),
      ]),
      newest((scene) => shows.forEach((show) => show(scene)), REST_MS),
    )
    .subscribe();
}
