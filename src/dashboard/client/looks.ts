// How the page shows each central body.
import { BODY_FACTS, type BodyFacts, type BodyName } from '../../physics/bodies/facts.js';
import { CRUST_DENSITY } from '../../physics/relief/against-relief.js';
import type { RunInfo } from '../../run/run-view.js';
import { BASINS } from './map/basins.js';
import type { View } from './view.js';
import type { Place } from '../track.js';

export type LayerName = NonNullable<View['layer']>;

/** The layers that are made of the records, not of a solution. */
export type RecordLayer = 'coverage' | 'residuals';
export const isOfRecords = (layer: LayerName): layer is RecordLayer =>
  layer === 'coverage' || layer === 'residuals';

interface Look {
  readonly firstLayer: LayerName;
  /**
   * The end of each layer's colour scale unless the user chooses another. It never follows the data. That of a
   * gradient is for a run of degree 100, and grows with the root of the run's degree.
   */
  readonly ranges: Readonly<Record<Exclude<LayerName, 'degree-strength'>, number>>;
  /** kg/m³, of the crust. */
  readonly density: number;
  /** In degrees: the least width of the strip that a track uncovers. */
  readonly swath: number;
  /** Seconds of track on show: about one orbit. */
  readonly trackLength: number;
  /** Powers of ten, of the largest coefficient and of the formal errors. Fixed, so that colours can be compared over time. */
  readonly decades: { readonly signal: number; readonly errors: readonly [number, number] };
  readonly landmarks: readonly { name: string; latitude: number; longitude: number }[];
  /** Above the flat map. */
  readonly sides: readonly { name: string; longitude: number }[];
  readonly outlines?: { readonly credit: string; load(): Promise<Place[][]> };
}

const LOOKS: Readonly<Record<BodyName, Look>> = {
  moon: {
    firstLayer: 'anomaly',
    ranges: {
      anomaly: 400,
      selenoid: 600,
      gradient: 100,
      bouguer: 600,
      'bouguer-gradient': 60,
      error: 100,
      prior: 400,
      reference: 10,
      unrevised: 1,
      coverage: 8,
      residuals: 100,
    },
    density: CRUST_DENSITY,
    // 55 km, the height of the primary mission.
    swath: 1.8,
    trackLength: 6800,
    decades: { signal: -4, errors: [-13, -5] },
    landmarks: BASINS,
    sides: [
      { name: 'Near side', longitude: 0 },
      { name: 'Far side', longitude: -135 },
      { name: 'Far side', longitude: 135 },
    ],
  },
  earth: {
    firstLayer: 'selenoid',
    ranges: {
      anomaly: 50,
      selenoid: 100,
      gradient: 5,
      bouguer: 400,
      'bouguer-gradient': 10,
      error: 100,
      prior: 50,
      reference: 30,
      unrevised: 3,
      coverage: 4,
      residuals: 100,
    },
    density: 2670,
    // The step from one orbit to the next. From 450 km up, the field is felt that far to the side.
    swath: 24,
    trackLength: 5600,
    decades: { signal: -6, errors: [-11, -7] },
    landmarks: [],
    sides: [],
    outlines: {
      credit: 'Coasts: Natural Earth',
      load: async () => (await import('./map/coastlines.js')).COASTLINES,
    },
  },
};

/** A model may be of a body that ebbflow does not know. It gets the Moon's scales, and none of its names. */
export const isOfOtherBody = ({ mode, body }: RunInfo): boolean => mode === 'model' && body === undefined;

export function bodyOf(info: RunInfo): Omit<BodyFacts, 'title'> & { readonly title: string } & Look {
  const { body = 'moon', spacecraft } = info;
  if (isOfOtherBody(info))
    return { ...BODY_FACTS.moon, ...LOOKS.moon, title: 'Unknown', geoid: 'geoid', landmarks: [], sides: [] };
  return { ...BODY_FACTS[body], ...LOOKS[body], ...(spacecraft && { spacecraft }) };
}

/** "Selenoid" or "Geoid", to begin a label. */
export const geoidTitle = (info: RunInfo): string =>
  bodyOf(info).geoid.replace(/^./, (letter) => letter.toUpperCase());

export const withoutOrbits = (info: RunInfo): string => `The input holds no ${bodyOf(info).adjective} orbits`;
