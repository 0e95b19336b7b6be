import type { BodyName } from '../physics/bodies/facts.js';
import { ARC_OPTIONS } from './arc-options.js';
import type { OptionValues } from './declare.js';
import { FORCE_OPTIONS } from './force-options.js';
import { MODEL_OPTIONS } from './model-options.js';
import { ALARM_OPTIONS, EXCLUDE_OPTIONS } from './monitor-options.js';
import {
  DASHBOARD_OPTIONS,
  type InputCommandOptions,
  MACHINE_OPTIONS,
  READING_OPTIONS,
} from './run-options.js';

const { priorDegree, empirical, sigmaEmpirical, sigmaPosition, sigmaRanging } = MODEL_OPTIONS;
/** They shape the residuals of a check that has a field. */
export const CHECK_FIELD_OPTIONS = {
  prior: {
    ...MODEL_OPTIONS.prior,
    help: 'a gravity model in which each arc is fitted, to find the slow faults that only residuals show',
  },
  priorDegree,
  ...FORCE_OPTIONS,
  empirical,
  sigmaEmpirical,
  sigmaPosition,
  sigmaRanging,
} as const;
const FIT_OPTIONS = {
  ...CHECK_FIELD_OPTIONS,
  threads: MACHINE_OPTIONS.threads,
  algebra: MACHINE_OPTIONS.algebra,
} as const;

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
  ...FIT_OPTIONS,
} as const;
export type CheckOptions = Omit<InputCommandOptions, 'body'> &
  OptionValues<typeof FIT_OPTIONS> & { body?: BodyName; timeBias: number };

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
  ...EXCLUDE_OPTIONS,
  ...ALARM_OPTIONS,
  ...FIT_OPTIONS,
  ...DASHBOARD_OPTIONS,
} as const;
export type CheckSettings = Omit<OptionValues<typeof CHECK_SETTINGS>, 'body' | 'observable'> &
  Pick<CheckOptions, 'body' | 'observable'>;
