// From a field and the options to a quantity on the body, with the words that describe it.
import { InputError } from '../../base/input-error.js';
import type { MapLegend } from '../../formats/maps/gravity-map.js';
import type { QuantityOptions } from '../../options/field-options.js';
import { ellipsoidOf, withoutNormalField } from '../../physics/bodies/ellipsoid.js';
import { inFrame } from '../../physics/bodies/lunar-frames.js';
import { MOON } from '../../physics/bodies/moon.js';
import { difference, type GravityField } from '../../physics/field.js';
import { describePlacement, heightOverSurface } from '../../physics/maps/placement.js';
import { placedSeries, QUANTITIES, surfaceOf } from '../../physics/maps/quantities.js';
import type { Surface } from '../../physics/maps/surface.js';
import { errorSeries, errorWindow, trustSurface } from '../../physics/maps/trust.js';
import { bouguerField } from '../../physics/relief/against-relief.js';
import { bandWithin, conformed, type FieldSet } from '../shared/model/field-set.js';
import { bodyOfModel } from '../shared/model/load-model.js';
import { frameOfModel } from '../shared/model/load-relief.js';

export interface MappedQuantity {
  readonly surface: Surface;
  readonly legend: MapLegend;
  readonly maxDegree: number;
}

export interface PointValue {
  readonly latitude: number;
  readonly longitude: number;
  readonly value: number;
}

const FRAME_WORDS = { 'principal-axes': 'principal axes', 'mean-earth': 'mean-Earth axes' };

const hasDraws = ({ errorDraws = [] }: FieldSet): boolean => errorDraws.length > 0;

/** Why a map of errors misleads, if it does. */
export const lackOfPattern = (set: FieldSet, { quantity }: QuantityOptions): string | undefined =>
  QUANTITIES[quantity].source === 'errors' && !hasDraws(set)
    ? `${set.field.name} has no correlations, so this map does not show where its errors are: it spreads them evenly along each parallel, and is far too large on flown ground and too small on unflown. Give the folder of the run that made it`
    : undefined;

function describeErrors({ errorDraws = [] }: FieldSet, maxDegree: number): string {
  if (errorDraws.length === 0) return 'without correlations: shows no pattern';
  return `from ${errorDraws.length} ${errorDraws.length === 1 ? 'draw' : 'draws'}${errorWindow(errorDraws.length, maxDegree) > 0 ? ', smoothed' : ''}`;
}

/** The field whose coefficients the quantity is taken of. */
function sourceOf(
  { field, reference, relief }: FieldSet,
  { quantity, density }: QuantityOptions,
): GravityField {
  const { source } = QUANTITIES[quantity];
  if (reference && source !== 'field')
    throw new InputError(`--quantity ${quantity} is of one model, and takes no --reference`);
  if (reference) return difference(field, conformed(reference, field));
  if (source === 'field') return withoutNormalField(field);
  if (source === 'errors') {
    if (!field.errors) throw new InputError(`${field.name} has no formal errors`);
    return field;
  }
  if (!relief) throw new InputError(`--quantity ${quantity} needs --topography`);
  return {
    ...bouguerField(field, relief, density),
    name: `${field.name} - ${relief.gravity.name} at ${density} kg/m³`,
  };
}

export function mapQuantity(set: FieldSet, options: QuantityOptions): MappedQuantity {
  const { withoutFlattening } = options;
  const quantity = QUANTITIES[options.quantity];
  const body = bodyOfModel(set.field);
  if (options.frame !== undefined && body !== MOON)
    throw new InputError(`--frame is for the Moon, and ${set.field.name} is no lunar model`);
  const own = frameOfModel(set.field);
  const frame = options.frame ?? own;
  const source = sourceOf(set, options);
  const band = bandWithin(options, source);
  // Errors do not turn as coefficients do, and change by next to nothing over the 875 m between the frames.
  const field = quantity.source === 'errors' ? source : inFrame(source, own, frame);
  const ellipsoid = ellipsoidOf(field);
  const height = options.height === undefined ? 0 : heightOverSurface(field, options.height);
  const isSimulated = set.field.simulated || set.reference?.simulated;
  const words = [
    `${source.name}${isSimulated ? ' (simulated data)' : ''}`,
    `degrees ${band.minDegree} to ${band.maxDegree}${withoutFlattening ? ' without C20' : ''}`,
    describePlacement(field, height),
    ...(body === MOON ? [FRAME_WORDS[frame]] : []),
    ...(quantity.source === 'errors' ? [describeErrors(set, band.maxDegree)] : []),
    ...(set.field.doubts?.length
      ? [`doubts: ${[...new Set(set.field.doubts.map(({ kind }) => kind))].join(' ')}`]
      : []),
  ];
  const placing = { ...band, height, withoutFlattening };
  const name = options.quantity;
  return {
    surface:
      name === 'error' || name === 'selenoid-error' || name === 'degree-strength'
        ? trustSurface(errorSeries(name, field, set.errorDraws ?? [], placing))
        : surfaceOf(quantity, placedSeries(quantity, field, placing)),
    maxDegree: band.maxDegree,
    legend: {
      quantity: options.quantity,
      title:
        body === MOON
          ? quantity.title.replace('Geoid', 'Selenoid').replace('geoid', 'selenoid')
          : quantity.title,
      unit: quantity.unit,
      description: words.join(', '),
      body: body?.title ?? 'Unknown',
      radius: field.radius,
      ...(ellipsoid && {
        ellipsoid: { name: ellipsoid.name, semiMajor: ellipsoid.semiMajor, flattening: ellipsoid.flattening },
      }),
    },
  };
}

export const atPlaces = (
  { surface }: MappedQuantity,
  places: readonly (readonly [number, number])[],
): PointValue[] =>
  places.map(([latitude, longitude]) => ({ latitude, longitude, value: surface.at(latitude, longitude) }));
