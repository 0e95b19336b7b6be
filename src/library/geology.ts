import type { GravityMap } from '../formats/maps/gravity-map.js';
import { mapFormatOf } from '../formats/maps/map-formats.js';
import { onGrid } from '../jobs/grid/cells.js';
import { atPlaces, mapQuantity, type PointValue } from '../jobs/grid/quantity.js';
import type { Companions } from '../jobs/shared/model/field-set.js';
import { loadRelief } from '../jobs/shared/model/load-relief.js';
import { writeOutput } from '../jobs/shared/write-output.js';
import { type Spectrum, spectrumOfSet } from '../jobs/spectrum.js';
import type { OptionInputs } from '../options/declare.js';
import {
  BAND_OPTIONS,
  CELL_OPTIONS,
  COLOUR_OPTIONS,
  PLACE_OPTIONS,
  QUANTITY_OPTIONS,
} from '../options/field-options.js';
import { emitWarning, settingsFrom, type Warnings } from '../options/program-options.js';
import { TOPOGRAPHY_OPTIONS } from '../options/topography-options.js';
import { type GravityField, MAX_FIELD_DEGREE } from '../physics/field.js';
import type { Relief } from '../physics/relief/relief.js';

const RELIEF_OPTIONS = { ...TOPOGRAPHY_OPTIONS, degree: BAND_OPTIONS.degree };

export interface ReliefOptions
  extends Omit<OptionInputs<typeof TOPOGRAPHY_OPTIONS>, 'topography'>, Warnings {}
export interface SpectrumOptions extends OptionInputs<typeof BAND_OPTIONS>, Companions {}
export interface ValueOptions extends OptionInputs<typeof QUANTITY_OPTIONS>, Companions {
  /** From a stored run's `errorDraws`. They give a map of errors its correlations. */
  readonly errorDraws?: readonly Float32Array[];
}
export interface MapOptions extends ValueOptions, OptionInputs<typeof CELL_OPTIONS> {}

/** The shape and its gravity, in the axes of `field` and to its degree. `{ degree }` alone stands for principal axes. */
export async function readRelief(
  path: string,
  field: Pick<GravityField, 'degree'> & Partial<GravityField>,
  { onWarning = emitWarning, ...given }: ReliefOptions = {},
): Promise<Relief> {
  const options = settingsFrom(RELIEF_OPTIONS, {
    ...given,
    topography: path ?? '',
    degree: Math.min(field?.degree, MAX_FIELD_DEGREE),
  });
  return (await loadRelief(options, { ...field, degree: options.degree! }, onWarning))!;
}

/** What `ebbflow spectrum --json` prints. */
export const spectrumOf = (
  field: GravityField,
  { reference, relief, ...band }: SpectrumOptions = {},
): Spectrum => spectrumOfSet({ field, reference, relief }, settingsFrom(BAND_OPTIONS, band));

/** Values at the centres of cells, in rows from north to south that run eastward from 180° W, or over its `extent`. */
export function mapOf(
  field: GravityField,
  { reference, relief, errorDraws, ...given }: MapOptions = {},
): GravityMap {
  const options = settingsFrom({ ...QUANTITY_OPTIONS, ...CELL_OPTIONS }, given);
  return onGrid(mapQuantity({ field, reference, relief, errorDraws }, options), options);
}

/** Each place is a latitude and an east longitude in degrees. The Earth's latitudes are geodetic. */
export function valuesAt(
  field: GravityField,
  places: readonly (readonly [number, number])[],
  { reference, relief, errorDraws, ...given }: ValueOptions = {},
): PointValue[] {
  const options = settingsFrom({ ...QUANTITY_OPTIONS, ...PLACE_OPTIONS }, { ...given, at: places });
  return atPlaces(mapQuantity({ field, reference, relief, errorDraws }, options), options.at);
}

/** As GeoTIFF, NetCDF, CSV or PNG, by the end of the name. */
export async function writeMap(
  path: string,
  map: GravityMap,
  options: OptionInputs<typeof COLOUR_OPTIONS> = {},
): Promise<void> {
  await writeOutput(path, await mapFormatOf(path)(map, settingsFrom(COLOUR_OPTIONS, options).range));
}
