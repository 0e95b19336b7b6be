import type { BodyName } from '../physics/bodies/facts.js';
import { ARC_OPTIONS } from './arc-options.js';
import type { OptionValues } from './declare.js';
import { MODEL_OPTIONS } from './model-options.js';
import { DASHBOARD_OPTIONS, type InputCommandOptions, READING_OPTIONS } from './run-options.js';

export const CHECK_OPTIONS = {
  ...READING_OPTIONS,
  observable: {
    ...READING_OPTIONS.observable,
    help: `${READING_OPTIONS.observable.help}. By default the rate, or else one that the input has`,
    default: undefined,
  },
  timeBias: {
    ...MODEL_OPTIONS.timeBias,
    help: `${MODEL_OPTIONS.timeBias.help}, of which no warning is wanted`,
  },
  body: {
    ...READING_OPTIONS.body,
    help: `${READING_OPTIONS.body.help}. By default the files tell it, and the limits stay the Moon's`,
    default: undefined,
  },
} as const;
export type CheckOptions = Omit<InputCommandOptions, 'body'> & { body?: BodyName; timeBias: number };

const { config, out, observable, timeBias, body, eop } = CHECK_OPTIONS;
/** Of a check, whatever its source. */
export const CHECK_SETTINGS = {
  config,
  out,
  observable,
  timeBias,
  body,
  eop,
  ...ARC_OPTIONS,
  ...DASHBOARD_OPTIONS,
} as const;
export type CheckSettings = Omit<OptionValues<typeof CHECK_SETTINGS>, 'body' | 'observable'> &
  Pick<CheckOptions, 'body' | 'observable'>;
