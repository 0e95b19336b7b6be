// The run as it stood at the time that the user looks at. Every panel is a function of the scene.
import {
  combineLatest,
  filter,
  map,
  type MonoTypeOperatorFunction,
  type Observable,
  scan,
  shareReplay,
  startWith,
} from 'rxjs';
import type { RunInfo, Solution } from '../../run/run-view.js';
import { heldAt, isBeforePasses } from '../../store/superseded.js';
import type { Segment, TrendPoint } from '../protocol.js';
import { formatTime } from './format.js';
import { lookUp, NO_ANSWER } from './look-up.js';
import { newest, remembered, whenChanged } from './pace.js';
import type { PageState } from './state.js';
import type { View } from './view.js';

const TREND_REST_MS = 400;

export interface Scene extends PageState {
  readonly view: View;
  /** Whether the page follows the run. */
  readonly live: boolean;
  readonly time: number;
  /** Of the time bar. It grows with a source that outlasts what was expected. */
  readonly span: RunInfo['span'];
  /** The segments that had begun by `time`. */
  readonly past: readonly Segment[];
  /** Those of them whose arc had ended. */
  readonly closed: readonly Segment[];
  /** As it stood at `time`. */
  readonly solution?: Solution;
  /** The run's newest, whatever the time. */
  readonly latest?: Solution;
  /** Unset while live. */
  readonly solutionIndex?: number;
  /** Set while the solution of `time` is not known. `solution` is still the one before if it is pending. */
  readonly lookUp?: 'pending' | 'failed';
  /** By time, pass and iteration. */
  readonly trend: readonly TrendPoint[];
}

export const hasEnded = ({ status }: PageState): boolean =>
  ['done', 'failed', 'stopped'].includes(status.phase);

/** Of the solution on show. A live one may end below the run's degree. */
export const degreeOf = ({ solution, info }: Scene): number => solution?.field.degree ?? info.degree;

/** The segment of the arc that is looked at. */
export const latestArc = ({ past }: Scene): Segment | undefined => past.findLast(({ arc }) => arc);

/** Which residuals the past shows. */
export const residualChoice = (scene: Scene): NonNullable<View['residuals']> =>
  scene.view.residuals ?? (hasEnded(scene) ? 'latest' : 'then');

/** The mission time whose residuals are on show. Undefined for the latest. */
export const residualTime = (scene: Scene): number | undefined =>
  scene.live || residualChoice(scene) === 'latest' ? undefined : scene.time;

export const hasResiduals = ({ mode, hasResiduals: isFitted }: RunInfo): boolean =>
  mode === 'replay' || Boolean(isFitted);

/** Whether the residuals on show of a segment are those in the live solution. */
export const showsLiveResiduals = (segment: Segment, scene: Scene): boolean =>
  segment.arc?.live !== undefined && isBeforePasses(segment, residualTime(scene));

/** A segment's arc, with the sigmas and residual RMS that go with the residuals on show. */
export function arcOnShow(segment: Segment, scene: Scene): Segment['arc'] {
  const { arc } = segment;
  const live = showsLiveResiduals(segment, scene) && { residual: arc!.live!.after ?? arc!.live!.before };
  return arc && { ...arc, ...heldAt(segment, residualTime(scene)), ...live };
}

/** In words, which solution the residuals of these segments are against. */
export function passOfResiduals(segments: readonly Segment[], scene: Scene): string {
  const isSuperseded = segments.some((segment) => heldAt(segment, residualTime(scene)));
  const pass = isSuperseded ? (scene.solution?.pass ?? 1) : scene.status.pass;
  if (pass > 1) return isSuperseded ? 'at that time' : 'of the latest pass';
  const isLive = segments.filter(({ arc }) => arc).map((segment) => showsLiveResiduals(segment, scene));
  if (!isLive.includes(true)) return 'against the prior';
  return isLive.includes(false)
    ? 'against the live solution, or else the prior'
    : 'against the live solution';
}

/** Such solutions all have the time of the last arc. */
export const isOfIterativePass = ({ pass, iteration }: TrendPoint): boolean =>
  iteration !== undefined && pass > 1;

export const onTab = (...tabs: View['tab'][]): MonoTypeOperatorFunction<Scene> =>
  filter(({ view }) => tabs.includes(view.tab));

/** A resumed run makes solutions for times that have one already. The later stands; iterations all do. */
function inMissionOrder(points: readonly TrendPoint[]): TrendPoint[] {
  const momentOf = (point: TrendPoint): string | number =>
    isOfIterativePass(point) ? point.index : `${point.time} ${point.pass}`;
  const byMoment = new Map(points.map((point) => [momentOf(point), point]));
  return [...byMoment.values()].sort((a, b) => a.time - b.time || a.pass - b.pass || a.index - b.index);
}

/** A check has one tab, and a model neither records nor a past. */
function possibleView(view: View, { mode }: RunInfo): View {
  if (mode === 'check') return { ...view, tab: 'quality' };
  return mode === 'model'
    ? { ...view, tab: view.tab === 'quality' ? 'map' : view.tab, time: undefined }
    : view;
}

function pointAt(trend: readonly TrendPoint[], time: number, view: View): TrendPoint | undefined {
  const chosen = trend.find((point) => point.index === view.solution && point.time === view.time);
  return chosen ?? trend.findLast((point) => point.time <= time);
}

export const isPointOf = (point: TrendPoint, { time, pass, iteration, sigma0 }: Solution): boolean =>
  point.time === time && point.pass === pass && point.iteration === iteration && point.sigma0 === sigma0;

interface KnownTrend {
  readonly info?: RunInfo;
  readonly points: readonly TrendPoint[];
  /** Whether the server had more points, and went away. */
  readonly isCut?: boolean;
}

function trendOf(state$: Observable<PageState>): Observable<KnownTrend> {
  let known: { info?: RunInfo; points: TrendPoint[] } = { points: [] };
  return state$.pipe(
    whenChanged(({ info, solution }) => [info, solution]),
    newest(async ({ info, solution }): Promise<KnownTrend> => {
      if (known.info !== info) known = { info, points: [] };
      if (!solution) return { info, points: [] };
      for (;;) {
        const more = await lookUp('trend', { index: (known.points.at(-1)?.index ?? -1) + 1 });
        if (!more?.length) return { info, points: inMissionOrder(known.points), isCut: !more };
        known.points.push(...more);
      }
    }, TREND_REST_MS),
    startWith({ points: [] }),
  );
}

/** The solution of a past time as far as the page knows it: the latest, none, or the index of one to look up. */
function solutionAt(
  { info, solution }: PageState,
  trend: KnownTrend,
  time: number,
  view: View,
): Pick<Scene, 'solution' | 'solutionIndex' | 'lookUp'> {
  if (trend.info !== info) return { solution: undefined, lookUp: 'pending' };
  const point = pointAt(trend.points, time, view);
  if (point && solution && isPointOf(point, solution)) return { solution, solutionIndex: point.index };
  const mayLackIt = trend.isCut && !trend.points.some((one) => one.time > time);
  if (mayLackIt) return { solution: undefined, lookUp: 'failed' };
  return { solution: undefined, solutionIndex: point?.index, lookUp: point && 'pending' };
}

const firstSegments = (segments: readonly Segment[], count: number): readonly Segment[] =>
  count === segments.length ? segments : segments.slice(0, count);

/** The scene, but for a past solution that is yet to be looked up. */
function momentsOf(state$: Observable<PageState>, view$: Observable<View>): Observable<Scene> {
  const [begun, ended] = [remembered(firstSegments), remembered(firstSegments)];
  return combineLatest([state$, view$, trendOf(state$)]).pipe(
    map(([state, chosen, trend]): Scene => {
      const { info, status, segments } = state;
      const view = possibleView(chosen, info);
      const span = { start: info.span.start, end: Math.max(info.span.end, status.time, info.span.start + 1) };
      const live = view.time === undefined;
      const time = Math.max(span.start, Math.min(view.time ?? Infinity, status.time));
      const moment = { ...state, latest: state.solution, view, live, time, span, trend: trend.points };
      if (live) return { ...moment, past: segments, closed: segments };
      return {
        ...moment,
        past: begun(segments, segments.findLastIndex(({ from }) => from <= time) + 1),
        closed: ended(segments, segments.findLastIndex(({ arc, until }) => (arc?.end ?? until) <= time) + 1),
        ...solutionAt(state, trend, time, view),
      };
    }),
    shareReplay(1),
  );
}

export function sceneOf(state$: Observable<PageState>, view$: Observable<View>): Observable<Scene> {
  const moment$ = momentsOf(state$, view$);
  const looked$ = moment$.pipe(
    filter((scene) => scene.lookUp === 'pending' && scene.solutionIndex !== undefined),
    whenChanged(({ info, solutionIndex }) => [info, solutionIndex]),
    newest(async ({ info, solutionIndex: index }) => ({
      info,
      index,
      solution: await lookUp('solution', { index: index! }),
    })),
    startWith(undefined),
  );
  return combineLatest([moment$, looked$]).pipe(
    map(([scene, looked]): Scene => {
      if (scene.lookUp !== 'pending' || looked?.info !== scene.info || looked.index !== scene.solutionIndex)
        return scene;
      return {
        ...scene,
        solution: looked.solution ?? undefined,
        lookUp: looked.solution ? undefined : 'failed',
      };
    }),
    // Until a look-up is answered, what was on show stays.
    scan((before, scene) =>
      scene.lookUp === 'pending' && before.info === scene.info
        ? { ...scene, solution: before.solution, solutionIndex: before.solutionIndex }
        : scene,
    ),
    shareReplay(1),
  );
}

/** Why there is no solution to show, if there is none. */
export function whyNoSolution(scene: Scene): string | undefined {
  if (scene.solution) return undefined;
  if (scene.info.mode === 'check') return 'A check estimates no gravity field';
  if (scene.lookUp) return scene.lookUp === 'failed' || !scene.connected ? NO_ANSWER : 'Reading the solution';
  if (!scene.live) return 'No solution had been made by this time';
  if (hasEnded(scene)) return 'The run ended without a solution';
  return scene.connected
    ? 'Waiting for the first solution'
    : 'No solution had come when the connection was lost';
}

/** Why the time on show is not the one that the address asks for, if it is not. */
export function whyOtherTime(scene: Scene): string | undefined {
  const { view, time } = scene;
  if (view.time === undefined || Math.abs(view.time - time) < 1) return undefined;
  const asked = formatTime(view.time);
  if (view.time < time) return `The run begins after ${asked}. This is its start.`;
  return hasEnded(scene)
    ? `The run ended before ${asked}. This is its end.`
    : `The run has not reached ${asked} yet. This is its latest time.`;
}
