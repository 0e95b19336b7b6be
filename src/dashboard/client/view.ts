// What the user has chosen to look at. It lives in the address's fragment, so a reload or a link shows the same.
import { BehaviorSubject, debounceTime, fromEvent, type Observable } from 'rxjs';
import { HOUR } from '../../physics/time.js';

export const TABS = ['map', 'convergence', 'quality'] as const;
export const LAYERS = [
  'anomaly',
  'selenoid',
  'gradient',
  'bouguer',
  'bouguer-gradient',
  'error',
  'degree-strength',
  'prior',
  'reference',
  'unrevised',
  'coverage',
  'residuals',
] as const;
export const PROJECTIONS = ['globe', 'flat', 'equal-area'] as const;
const LISTS = ['all', 'events', 'flags', 'arcs'] as const;
export const SORTS = ['time', 'residual', 'noise', 'spike'] as const;
export const MAX_ZOOM = 4;
/** kg/m³ */
export const DENSITIES = { min: 0, max: 20_000 };
/** Browsers limit how often a page may change its address. */
const ADDRESS_DELAY_MS = 150;

export interface View {
  readonly tab: (typeof TABS)[number];
  /** Mission time. Unset while the page follows the run. */
  readonly time?: number;
  /** The index of one of several solutions of that time. Unset for the last. */
  readonly solution?: number;
  readonly projection: (typeof PROJECTIONS)[number];
  /** Unset for the body's first. */
  readonly layer?: (typeof LAYERS)[number];
  /** The end of the colour scale, in the layer's unit. Unset for the layer's own. */
  readonly range?: number;
  readonly minDegree: number;
  readonly maxDegree?: number;
  readonly basemap: 'on' | 'off';
  /** Whether the relief, where there is one, casts the shadows. Otherwise the layer's own slope does. */
  readonly relief: 'on' | 'off';
  /** kg/m³, of the relief in the Bouguer layers. Unset for the body's own. */
  readonly density?: number;
  readonly longitude: number;
  readonly latitude: number;
  /** Doublings of the size at which the map fits. */
  readonly zoom: number;
  /** Seconds of records in the charts; 0 for all. */
  readonly window: number;
  /** In the past: those that held at that time, or those of the latest pass. Unset for the latest once the run has ended. */
  readonly residuals?: 'then' | 'latest';
  readonly list: (typeof LISTS)[number];
  /** Of the arcs: the newest first, or the worst. */
  readonly sort: (typeof SORTS)[number];
  readonly search: string;
  /** The id of the event, flag or arc that is looked at. */
  readonly pick?: string;
}

const DEFAULTS: View = {
  tab: 'map',
  projection: 'globe',
  minDegree: 2,
  basemap: 'on',
  relief: 'on',
  longitude: 0,
  latitude: 10,
  zoom: 0,
  window: 6 * HOUR,
  list: 'all',
  sort: 'time',
  search: '',
};

type Reader<T> = (text: string) => T | undefined;
const oneOf =
  <T extends string>(names: readonly T[]): Reader<T> =>
  (text) =>
    names.find((name) => name === text);
const within =
  (min: number, max: number): Reader<number> =>
  (text) =>
    text !== '' && Number(text) >= min && Number(text) <= max ? Number(text) : undefined;
const degree: Reader<number> = (text) => (/^\d{1,4}$/.test(text) ? Math.max(2, Number(text)) : undefined);

const READERS: { [K in keyof View]-?: Reader<View[K]> } = {
  tab: oneOf(TABS),
  time: within(-1e11, 1e11),
  solution: within(0, 1e9),
  projection: oneOf(PROJECTIONS),
  layer: oneOf(LAYERS),
  range: within(1e-9, 1e9),
  minDegree: degree,
  maxDegree: degree,
  basemap: oneOf(['on', 'off']),
  relief: oneOf(['on', 'off']),
  density: within(DENSITIES.min, DENSITIES.max),
  longitude: within(-180, 180),
  latitude: within(-90, 90),
  zoom: within(0, MAX_ZOOM),
  window: within(0, 1e9),
  residuals: oneOf(['then', 'latest']),
  list: oneOf(LISTS),
  sort: oneOf(SORTS),
  search: (text) => text,
  pick: (text) => text,
};

/** What cannot be read keeps its default. */
export function parseView(fragment: string): View {
  const given = new URLSearchParams(fragment.replace(/^#/, ''));
  const entries = Object.entries(READERS).map(([name, read]) => [
    name,
    given.has(name) ? read(given.get(name)!) : undefined,
  ]);
  return { ...DEFAULTS, ...Object.fromEntries(entries.filter(([, value]) => value !== undefined)) };
}

export function formatView(view: View): string {
  const changed = Object.entries(view).filter(
    ([name, value]) => value !== undefined && value !== DEFAULTS[name as keyof View],
  );
  return new URLSearchParams(changed.map(([name, value]) => [name, String(value)])).toString();
}

/** The choices that the map's colours depend on. */
export const layerChoices = ({
  layer,
  range,
  minDegree,
  maxDegree,
  basemap,
  relief,
  density,
}: View): unknown[] => [layer, range, minDegree, maxDegree, basemap, relief, density];

export type ChangeView = (change: Partial<View>) => void;

export function addressView(): { view$: Observable<View>; change: ChangeView } {
  const view$ = new BehaviorSubject(parseView(location.hash));
  // The event has its own address, since a pending write below may have replaced the page's by now.
  fromEvent<HashChangeEvent>(window, 'hashchange').subscribe(({ newURL }) =>
    view$.next(parseView(new URL(newURL).hash)),
  );
  view$.pipe(debounceTime(ADDRESS_DELAY_MS)).subscribe((view) => {
    const address = new URL(location.href);
    address.hash = formatView(view);
    history.replaceState(null, '', address);
  });
  return { view$, change: (change) => view$.next({ ...view$.value, ...change }) };
}
