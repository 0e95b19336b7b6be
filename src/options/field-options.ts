// Of the commands that judge and map a gravity model.
import { z } from 'zod';
import { LUNAR_FRAMES } from '../physics/bodies/lunar-frames.js';
import { MAX_FIELD_DEGREE } from '../physics/field.js';
import { QUANTITIES, type QuantityName } from '../physics/maps/quantities.js';
import { POLES } from '../physics/maps/polar.js';
import { integerIn, numberIn, oneOf, type OptionSpecs, type OptionValues, text, toggle } from './declare.js';
import { DENSITY_OPTIONS, TOPOGRAPHY_OPTIONS } from './topography-options.js';
import { COMPARE_OPTIONS } from './validate-options.js';

const QUANTITY_NAMES = Object.keys(QUANTITIES) as [QuantityName, ...QuantityName[]];

/** The numbers of a list such as `35,-18`, or a program's own. */
const numbersOf = (given: unknown): unknown =>
  typeof given === 'string'
    ? given.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)))
    : given;

const PLACE_FAULT = 'must be a latitude from -90 to 90 and an east longitude from -360 to 360, as in 35,-18';
const angleTo = (most: number): z.ZodNumber =>
  z.number({ error: PLACE_FAULT }).min(-most, PLACE_FAULT).max(most, PLACE_FAULT);
const place = z.preprocess(numbersOf, z.tuple([angleTo(90), angleTo(360)], { error: PLACE_FAULT }));

const RANGE_FAULT = 'must be a number above 0, or a low and a high one, as in -300,600';
const end = z.number({ error: RANGE_FAULT });
const colourRange = z.preprocess(
  (given) => {
    const ends = [numbersOf(given)].flat();
    return ends.length === 1 ? [-Number(ends[0]), ends[0]] : ends;
  },
  z.tuple([end, end], { error: RANGE_FAULT }).refine(([low, high]) => low < high, RANGE_FAULT),
);

const REGION_FAULT = 'must be the west, east, south and north edges in degrees, as in -40,10,15,55';
const edgeTo = (most: number): z.ZodNumber =>
  z.number({ error: REGION_FAULT }).min(-most, REGION_FAULT).max(most, REGION_FAULT);
const region = z.preprocess(
  numbersOf,
  z
    .tuple([edgeTo(360), edgeTo(360), edgeTo(90), edgeTo(90)], { error: REGION_FAULT })
    .refine(
      ([west, east, south, north]) =>
        west !== east && Math.abs(east - west) <= 360 && east - west > -360 && south < north,
      REGION_FAULT,
    ),
);

const inMetres = (given: unknown): unknown =>
  typeof given === 'string' ? given.replace(/\s*km$/i, 'e3').replace(/\s*m$/, '') : given;

export const BAND_OPTIONS = {
  minDegree: { value: 'n', help: 'lowest degree', schema: integerIn(2, MAX_FIELD_DEGREE), default: 2 },
  degree: {
    value: 'n',
    help: "highest degree. By default the model's",
    schema: integerIn(2, MAX_FIELD_DEGREE),
  },
} as const satisfies OptionSpecs;

const FILE_OPTIONS = {
  reference: {
    value: 'file',
    help: 'a second model, to set against the first or subtract from its map',
    schema: text,
    isPath: true,
  },
  ...TOPOGRAPHY_OPTIONS,
} as const satisfies OptionSpecs;

export const SPECTRUM_OPTIONS = {
  ...FILE_OPTIONS,
  ...BAND_OPTIONS,
  out: { value: 'file', help: 'write the table as CSV, instead of printing it', schema: text },
  ...COMPARE_OPTIONS,
} as const satisfies OptionSpecs;
export type SpectrumCommandOptions = OptionValues<typeof SPECTRUM_OPTIONS>;

/** What is mapped. */
export const QUANTITY_OPTIONS = {
  quantity: {
    value: 'name',
    help: QUANTITY_NAMES.join(', '),
    schema: oneOf(QUANTITY_NAMES),
    default: 'anomaly',
  },
  ...BAND_OPTIONS,
  height: {
    value: 'm',
    help: "above the model's reference radius; 30km is understood too. By default a map lies on that sphere, or on the Earth's ellipsoid",
    schema: z.preprocess(inMetres, numberIn(-20_000, 1e8)),
  },
  frame: {
    value: 'name',
    help: `the axes of a lunar map: ${LUNAR_FRAMES.join(' or ')}. By default the model's`,
    schema: oneOf(LUNAR_FRAMES),
  },
  ...DENSITY_OPTIONS,
  withoutFlattening: { help: 'leave out C20', schema: toggle, default: false },
} as const satisfies OptionSpecs;
export type QuantityOptions = OptionValues<typeof QUANTITY_OPTIONS>;

export const CELL_OPTIONS = {
  step: {
    value: 'degrees',
    help: 'the side of a cell. By default 0.25, or less above degree 360 and for a part of the body',
    schema: numberIn(0.05, 45).refine(
      (step) => Math.abs(Math.round(180 / step) * step - 180) < 0.1,
      'must go into 180 a whole number of times',
    ),
  },
  region: {
    value: 'W,E,S,N',
    help: 'the edges of a part of the map, in degrees. It runs eastward from W, across 180 if need be',
    schema: region,
  },
  projection: {
    value: 'pole',
    help: "north or south: a polar stereographic map, to latitude 60 or to --region's edge",
    schema: oneOf(POLES),
  },
} as const satisfies OptionSpecs;
export type CellOptions = OptionValues<typeof CELL_OPTIONS>;

export const COLOUR_OPTIONS = {
  range: {
    value: 'low,high',
    help: "the ends of a PNG's colour bar. By default they hold 99 % of the surface",
    schema: colourRange,
  },
} as const satisfies OptionSpecs;

export const PLACE_OPTIONS = {
  at: {
    value: 'lat,lon',
    help: 'print the value at a place, in degrees north (geodetic on the Earth) and east; may repeat',
    schema: z.array(place, { error: PLACE_FAULT }),
    default: [],
    repeats: true,
  },
} as const satisfies OptionSpecs;

export const GRID_OPTIONS = {
  ...QUANTITY_OPTIONS,
  ...FILE_OPTIONS,
  out: { value: 'file', help: 'the map: .tif, .nc, .csv or .png', schema: text },
  ...CELL_OPTIONS,
  ...COLOUR_OPTIONS,
  ...PLACE_OPTIONS,
  ...COMPARE_OPTIONS,
} as const satisfies OptionSpecs;
export type GridCommandOptions = OptionValues<typeof GRID_OPTIONS>;
