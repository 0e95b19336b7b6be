import { z } from 'zod';
import { parseColumnRule } from '../formats/csv-columns.js';
import { INSTRUMENTS } from '../streams/files/instruments.js';
import { oneOf, type OptionSpec, type OptionSpecs, texts } from './declare.js';

const COLUMNS_ERROR =
  'must name a time and then range, rate or acceleration, or x, y and z, as in "a*.csv=time,x_a[km],y_a[km],z_a[km]"';

export const CSV_OPTIONS = {
  columns: {
    value: 'pattern=names',
    help: 'column names and units for headerless CSV files, as in "a*.csv=time,x_a[km],y_a[km],z_a[km]"; may repeat',
    schema: texts.pipe(z.array(z.string().refine((rule) => parseColumnRule(rule), { error: COLUMNS_ERROR }))),
    default: [],
    repeats: true,
  },
  orbitFrame: {
    value: 'kind',
    help: 'the frame of orbits in CSV: inertial (ICRF) or body-fixed',
    schema: oneOf(['inertial', 'body-fixed']),
    default: 'inertial',
  },
} as const satisfies OptionSpecs;

export const RANGING_OPTIONS = {
  ranging: {
    value: 'kind',
    help: "which of GRACE-FO's instruments serves: kbr, the microwave, or lri, the laser. By default the microwave, where there are files of it",
    schema: oneOf(INSTRUMENTS),
  },
} as const satisfies OptionSpecs;

/** Lets a scenario name its input. */
export const INPUT_PATHS = {
  value: 'path',
  help: 'the input, if no argument gives one; may repeat',
  schema: texts,
  default: [],
  repeats: true,
  isPath: true,
} as const satisfies OptionSpec;
