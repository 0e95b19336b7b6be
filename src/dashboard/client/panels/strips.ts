import type { Observable } from 'rxjs';
import { UNITS } from '../../../base/records.js';
import { DAY, HOUR } from '../../../physics/time.js';
import type { RunInfo } from '../../../run/run-view.js';
import type { Channel, Extremes, Lookups, Series } from '../../protocol.js';
import { Chart } from '../charts/chart.js';
import type { ChartData, Range } from '../charts/spec.js';
import type { ColourName } from '../colours.js';
import { byId, element, onPress, setNumbers, setPressed, setText } from '../dom.js';
import { viewOfTime } from '../events.js';
import { formatDuration, formatTime, NOISE_UNITS, type Unit } from '../format.js';
import { lookUp, NO_ANSWER } from '../look-up.js';
import { bodyOf, withoutOrbits } from '../looks.js';
import { newest, whenChanged } from '../pace.js';
import {
  hasEnded,
  hasResiduals,
  onTab,
  passOfResiduals,
  residualChoice,
  residualTime,
  type Scene,
} from '../scene.js';
import type { ChangeView, View } from '../view.js';

const REST_MS = { live: 700, past: 100 };
const WINDOWS = [600, HOUR, 6 * HOUR, DAY, 7 * DAY, Infinity];
/** Above and below a line, as a share of its span. */
const MARGIN = 0.15;
/** Flagged values widen a chart's scale only within so many spans of its line. */
const NEAR_SPANS = 3;
const MILLI = 1e-3;
const KILOMETRE: Unit = { name: 'km', size: 1000 };

interface Strip {
  readonly channel: Channel;
  readonly title: string | ((info: RunInfo) => string);
  readonly colour: ColourName;
  /** `largest` is the greatest size on show, in SI. */
  unit(info: RunInfo, largest: number): Unit;
  /** Why the whole run has no such values, if so. */
  lacking?(info: RunInfo): string | false;
}

const STRIPS: readonly Strip[] = [
  { channel: 'range', title: 'Range, with its bias', colour: 'accent', unit: () => KILOMETRE },
  { channel: 'rate', title: 'Range rate', colour: 'accent', unit: () => ({ name: 'm/s', size: 1 }) },
  {
    channel: 'acceleration',
    title: 'Range acceleration',
    colour: 'accent',
    unit: () => ({ name: 'mm/s²', size: MILLI }),
  },
  {
    channel: 'residual',
    title: 'Residual',
    colour: 'ebb',
    unit: ({ observable }, largest) =>
      largest < MILLI ? NOISE_UNITS[observable] : { name: `m${UNITS[observable]}`, size: MILLI },
    lacking: (info) => !hasResiduals(info) && 'A check without --prior fits no model, so it has no residuals',
  },
  {
    channel: 'altitude',
    title: (info) => `Altitude of ${bodyOf(info).spacecraft[0]}`,
    colour: 'flow',
    unit: () => KILOMETRE,
    lacking: (info) => !info.hasTrack && withoutOrbits(info),
  },
  { channel: 'separation', title: 'Separation', colour: 'flow', unit: () => KILOMETRE },
];

/** The window ends at the time looked at, or lies around it when a flag or arc is picked. */
function queryOf({ view, live, time, segments, span }: Scene): Lookups['series']['query'] | undefined {
  const now = live ? (segments.at(-1)?.until ?? time) : time;
  const length = view.window || Math.max(1, now - span.start);
  const until = !live && view.pick && view.window ? now + length / 2 : now;
  const from = Math.max(span.start, until - length);
  const touched = segments.filter((segment) => segment.until > from && segment.from < until);
  return touched.length > 0 && from < until
    ? { first: touched[0].index, last: touched.at(-1)!.index, from, until }
    : undefined;
}

/** A line that runs through the least and the greatest value of each bin, and breaks at gaps. */
function stripData(series: Series, channel: Channel, { name: unit, size }: Unit): ChartData | undefined {
  const sources = [series.used[channel], (series.flagged as Partial<Record<Channel, Extremes>>)[channel]];
  const x: number[] = [];
  const lines: (number | null)[][] = [[], []];
  const add = (time: number, values: number[]): void => {
    x.push(time);
    lines.forEach((line, i) => line.push(Number.isFinite(values[i]) ? values[i] / size : null));
  };
  series.time.forEach((time, bin) => {
    if (Number.isNaN(time)) return;
    if (time - (x.at(-1) ?? time) > series.longestStep) add(time, []);
    for (const end of ['min', 'max'] as const)
      add(
        time,
        sources.map((source) => source?.[end][bin] ?? NaN),
      );
  });
  const [used, flagged] = lines;
  const known = used.filter((value) => value !== null);
  const xRange: Range = [series.from, series.until];
  if (known.length === 0)
    return flagged.some((value) => value !== null) ? { x, lines: [flagged, used], xRange, unit } : undefined;
  // A blunder would flatten the line, so it is drawn at the chart's edge.
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const near = flagged.filter(
    (value): value is number =>
      value !== null && Math.max(low - value, value - high) <= NEAR_SPANS * (high - low),
  );
  const [least, greatest] = [Math.min(low, ...near), Math.max(high, ...near)];
  const margin = MARGIN * (greatest - least || Math.abs(greatest) || 1);
  const yRange: Range = [least - margin, greatest + margin];
  const held = flagged.map((value) =>
    value === null ? null : Math.max(yRange[0], Math.min(yRange[1], value)),
  );
  return { x, lines: [held, used], trueLines: lines.toReversed(), xRange, yRange, unit };
}

export function mountStrips(scene$: Observable<Scene>, change: ChangeView): void {
  let latest: Scene;
  const strips = STRIPS.map((strip, i) => {
    const [title, area] = [element('h3', ''), element('div', 'chart')];
    byId('strips').append(element('div', `strip ${strip.channel}`, title, area));
    const chart = new Chart(area, {
      x: { kind: 'time', bare: i < STRIPS.length - 1 },
      y: { kind: 'linear', width: 4.2, digits: 7 },
      lines: [
        // The dots lie beneath, or a long window's would bury the line.
        { label: 'Flagged', colour: 'flag', dots: true },
        { label: 'Used', colour: strip.colour, width: 1.2 },
      ],
      onClick: (time, reach) => change(viewOfTime(latest.segments, Math.round(time), reach)),
    });
    return { ...strip, heading: title, chart };
  });

  async function show(scene: Scene): Promise<void> {
    const { info, live, time, segments } = (latest = scene);
    const query = queryOf(scene);
    const series = query && (await lookUp('series', { ...query, at: residualTime(scene) }));
    setText('strips-span', query ? `Mission time from ${formatTime(query.from)}` : '');
    const nothing =
      query && !series
        ? NO_ANSWER
        : segments.length === 0 && !hasEnded(scene)
          ? 'Waiting for the first arc to close'
          : 'No such records at this time';
    const touched = query ? segments.filter(({ index }) => index >= query.first && index <= query.last) : [];
    byId('residual-times').hidden = live || !touched.some(({ superseded }) => superseded);
    setPressed('residual-times', residualChoice(scene));
    for (const { channel, title, unit, lacking, heading, chart } of strips) {
      const { min = [], max = [] } = series?.used[channel] ?? {};
      const shownUnit = unit(info, Math.max(0, ...[...min, ...max].filter(Number.isFinite).map(Math.abs)));
      const pass = channel === 'residual' && (series || !query) ? ` ${passOfResiduals(touched, scene)}` : '';
      heading.textContent = `${typeof title === 'string' ? title : title(info)}${pass}, ${shownUnit.name}`;
      const data = series && stripData(series, channel, shownUnit);
      chart.show(lacking?.(info) || (data ? { ...data, cursor: live ? undefined : time } : nothing));
    }
  }

  onPress<NonNullable<View['residuals']>>('residual-times', (residuals) => change({ residuals }));
  const select = byId<HTMLSelectElement>('window');
  select.onchange = () =>
    change({ window: Number.isFinite(Number(select.value)) ? Number(select.value) : 0 });
  scene$
    .pipe(whenChanged(({ view }) => [view.window]))
    .subscribe(({ view }) =>
      setNumbers(select, WINDOWS, view.window || Infinity, (length) =>
        length === Infinity ? 'all' : formatDuration(length),
      ),
    );
  scene$
    .pipe(
      onTab('quality'),
      whenChanged(({ info, status, past, view, solution }) => [
        info,
        status.phase,
        past,
        view.time,
        view.window,
        view.pick,
        view.residuals,
        solution?.pass,
      ]),
      newest(show, ({ live }) => REST_MS[live ? 'live' : 'past']),
    )
    .subscribe();
}
