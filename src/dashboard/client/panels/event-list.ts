import { BehaviorSubject, combineLatest, type Observable } from 'rxjs';
import { toIso } from '../../../physics/time.js';
import type { ArcSummary, RunInfo } from '../../../run/run-view.js';
import { byId, element, onPress, setChildren, setNotice, setPressed } from '../dom.js';
import { entriesOf, type Entry, entryOfEvent, viewOfEntry } from '../events.js';
import { counted, formatNoise, formatWithoutYear, STREAM_LABELS } from '../format.js';
import { newest, whenChanged } from '../pace.js';
import { arcOnShow, hasResiduals, onTab, residualTime, type Scene } from '../scene.js';
import { type ChangeView, SORTS, type View } from '../view.js';

const PAGE_ROWS = 60;
const REST_MS = 300;

type Measure = Exclude<View['sort'], 'time'>;

const MEASURES: Record<Measure, { readonly title: string; of(arc: ArcSummary): number | undefined }> = {
  residual: { title: 'Residual', of: (arc) => arc.residual },
  noise: { title: 'Noise', of: (arc) => arc.noise },
  spike: { title: 'Smallest spike', of: (arc) => arc.smallestSpike },
};
const NOTHING: Record<View['list'], string> = {
  all: 'No arc has closed yet',
  arcs: 'No arc has closed yet',
  flags: 'No record has been flagged',
  events: 'There has been no gap, jump, phase break, noisy spell or manoeuvre',
};

/** What makes an arc the worst. */
const worstBy = (info: RunInfo): Measure => (hasResiduals(info) ? 'residual' : 'noise');

const listOf = ({ group, event }: Entry): View['list'] => (group ? 'flags' : event ? 'events' : 'arcs');

function cellsOf({ time, group, event, segment }: Entry, scene: Scene): string[] {
  const when = formatWithoutYear(time);
  if (group) return [when, group.reason, `${STREAM_LABELS[group.stream]}, ${counted(group.count, 'record')}`];
  if (event) return [when, event.kind, event.detail];
  const [{ info, view }, arc] = [scene, arcOnShow(segment, scene)!];
  const { title, of } = MEASURES[view.sort === 'time' ? (arc.noise ? 'noise' : worstBy(info)) : view.sort];
  const value = of(arc);
  return [
    when,
    'arc',
    value === undefined ? `${title} not known` : `${title} ${formatNoise(value, info.observable)}`,
  ];
}

/** The newest first, or the arcs from the worst. */
function ordered(scene: Scene, { list, sort }: Pick<View, 'list' | 'sort'>): Entry[] {
  const { segments, events } = scene;
  const entries = [
    ...segments.flatMap(entriesOf),
    ...events.flatMap((event) => entryOfEvent(segments, event) ?? []),
  ].filter((entry) => list === 'all' || list === listOf(entry));
  const rankOf = (entry: Entry): number =>
    list !== 'arcs' || sort === 'time'
      ? entry.time
      : (MEASURES[sort].of(arcOnShow(entry.segment, scene)!) ?? 0);
  return entries
    .map((entry) => ({ entry, rank: rankOf(entry) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ entry }) => entry)
    .reverse();
}

/** Every word of the search must occur in the row or its detail. A date and a time of day count as one word. */
export function* matching(scene: Scene): Generator<Entry> {
  const words = scene.view.search
    .toLowerCase()
    .replace(/(?<=-\d\d)\s+(?=\d\d(?::|$))/g, 't')
    .split(/\s+/)
    .filter(Boolean);
  for (const entry of ordered(scene, scene.view)) {
    const { time, group, event } = entry;
    const parts =
      words.length === 0
        ? []
        : [toIso(time), ...cellsOf(entry, scene), (group ?? event)?.stream, group?.detail];
    const text = parts.join(' ').toLowerCase();
    if (words.every((word) => text.includes(word))) yield entry;
  }
}

export function mountEventList(scene$: Observable<Scene>, change: ChangeView): void {
  const limit$ = new BehaviorSubject(PAGE_ROWS);
  const [search, sort] = [byId<HTMLInputElement>('search'), byId<HTMLSelectElement>('sort')];
  let rows = new Map<string, HTMLElement>();

  function showTools(scene: Scene): void {
    const { view, info, segments } = scene;
    setPressed('lists', view.list);
    if (document.activeElement !== search) search.value = view.search;
    for (const option of Array.from(sort.options))
      option.hidden = option.value === 'residual' && !hasResiduals(info);
    sort.value = view.list === 'arcs' ? view.sort : 'time';
    const worst = byId<HTMLButtonElement>('worst-arc');
    worst.disabled = !segments.some(({ arc }) => arc);
    worst.onclick = () => {
      const order = { list: 'arcs', sort: worstBy(info) } as const;
      change({ ...order, search: '', ...viewOfEntry(ordered(scene, order)[0]) });
    };
  }

  function show([scene, limit]: readonly [Scene, number]): void {
    const { view } = scene;
    const before = rows;
    let more = false;
    rows = new Map();
    for (const entry of matching(scene)) {
      more = rows.size === limit;
      if (more) break;
      const cells = cellsOf(entry, scene);
      const key = [entry.id, ...cells].join();
      const row =
        before.get(key) ??
        element('button', listOf(entry).slice(0, -1), ...cells.map((cell) => element('span', '', cell)));
      row.onclick = () => change(viewOfEntry(entry));
      row.ariaPressed = String(entry.id === view.pick);
      rows.set(key, row);
    }
    setChildren(byId('events'), [...rows.values()]);
    byId('more-events').hidden = !more;
    setNotice(
      'events-notice',
      rows.size > 0 ? undefined : view.search ? 'Nothing matches the filter' : NOTHING[view.list],
    );
    showTools(scene);
  }

  sort.append(
    ...SORTS.map(
      (name) =>
        new Option(name === 'time' ? 'Newest first' : `Arcs by ${MEASURES[name].title.toLowerCase()}`, name),
    ),
  );
  sort.onchange = () =>
    change({ sort: sort.value as View['sort'], ...(sort.value !== 'time' && { list: 'arcs' }) });
  onPress<View['list']>('lists', (list) => change({ list, ...(list !== 'arcs' && { sort: 'time' }) }));
  search.oninput = () => change({ search: search.value });
  byId('more-events').onclick = () => limit$.next(2 * limit$.value);
  const changed$ = scene$.pipe(
    onTab('quality'),
    whenChanged((scene) => {
      const { segments, events, view } = scene;
      return [segments, events, view.list, view.sort, view.search, view.pick, residualTime(scene)];
    }),
  );
  combineLatest([changed$, limit$]).pipe(newest(show, REST_MS)).subscribe();
}
