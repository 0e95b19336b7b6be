// What can be mapped of a gravity field, and in which unit.
import { ellipsoidOf } from '../bodies/ellipsoid.js';
import { EOTVOS, MILLIGAL } from '../constants.js';
import { type Coefficients, type GravityField, scaleDegrees } from '../field.js';
import { type DegreeBand, type Functional, functionalSeries } from '../functionals.js';
import { type LocalTensor, strongestHorizontal, tensorSurface } from './gradient-tensor.js';
import { parallelsOf, type Placement } from './placement.js';
import { errorSurface, seriesSurface, type Surface } from './surface.js';

const UNITS = { m: 1, mGal: MILLIGAL, E: EOTVOS, degree: 1 };

export interface Quantity {
  /** A selenoid is the Moon's geoid. */
  readonly title: string;
  readonly unit: keyof typeof UNITS;
  /** What it is taken of: the field, the field less the relief's gravity, or the field's formal errors. */
  readonly source: 'field' | 'bouguer' | 'errors';
  readonly of: Functional | ((tensor: LocalTensor) => number);
}

const gradient = (title: string, of: Quantity['of'], source: Quantity['source'] = 'field'): Quantity => ({
  title,
  unit: 'E',
  source,
  of,
});
const GEOID: Quantity = { title: 'Geoid height', unit: 'm', source: 'field', of: 'selenoid' };

export const QUANTITIES = {
  anomaly: { title: 'Free-air anomaly', unit: 'mGal', source: 'field', of: 'anomaly' },
  disturbance: { title: 'Gravity disturbance', unit: 'mGal', source: 'field', of: 'disturbance' },
  selenoid: GEOID,
  geoid: GEOID,
  bouguer: { title: 'Bouguer disturbance', unit: 'mGal', source: 'bouguer', of: 'disturbance' },
  gradient: gradient('Radial gradient', 'gradient'),
  'gradient-nn': gradient('North-north gradient', (tensor) => tensor.northNorth),
  'gradient-ee': gradient('East-east gradient', (tensor) => tensor.eastEast),
  'gradient-ne': gradient('North-east gradient', (tensor) => tensor.northEast),
  'gradient-nu': gradient('North-up gradient', (tensor) => tensor.northUp),
  'gradient-eu': gradient('East-up gradient', (tensor) => tensor.eastUp),
  'gradient-horizontal': gradient('Horizontal gradient', strongestHorizontal),
  'bouguer-gradient': gradient('Radial Bouguer gradient', 'gradient', 'bouguer'),
  'bouguer-horizontal': gradient('Horizontal Bouguer gradient', strongestHorizontal, 'bouguer'),
  error: { title: 'Formal error of the anomaly', unit: 'mGal', source: 'errors', of: 'anomaly' },
  'selenoid-error': { ...GEOID, title: 'Formal error of the geoid', source: 'errors' },
  'degree-strength': { title: 'Degree strength', unit: 'degree', source: 'errors', of: 'anomaly' },
} as const satisfies Record<string, Quantity>;
export type QuantityName = keyof typeof QUANTITIES;

/** In the quantity's unit, to be summed where `placement` says. For a part of the tensor it is the potential's. */
export interface PlacedSeries {
  readonly series: Coefficients;
  readonly placement: Placement;
}

/** The coefficients of `field` are those of the quantity's source. The Earth's height counts from its ellipsoid. */
export function placedSeries({ unit, of }: Quantity, field: GravityField, band: DegreeBand): PlacedSeries {
  const { height = 0 } = band;
  const ellipsoid = ellipsoidOf(field);
  const lift = ellipsoid ? ellipsoid.semiMajor + height - field.radius : height;
  const radius = field.radius + lift;
  // The potential is the geoid's height times gravity.
  const [functional, factor] =
    typeof of === 'string' ? [of, 1] : (['selenoid', field.gm / radius ** 2] as const);
  const series = functionalSeries(field, functional, { ...band, height: lift });
  return {
    series: scaleDegrees(series, series.degree, () => factor / UNITS[unit]),
    placement: { gm: field.gm, radius, ellipsoid, height },
  };
}

export function surfaceOf(
  { source, of }: Pick<Quantity, 'source' | 'of'>,
  { series, placement }: PlacedSeries,
): Surface {
  if (typeof of !== 'string')
    return tensorSurface(series, placement.radius, parallelsOf(placement, 'potential'), of);
  return (source === 'errors' ? errorSurface : seriesSurface)(series, parallelsOf(placement, of));
}
