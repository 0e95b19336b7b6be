import { availableParallelism } from 'node:os';
import { cgroupCores } from '../base/machine-limits.js';
import { z } from 'zod';
import { RANGING_KINDS, type RangingKind } from '../base/records.js';
import { ALGEBRA_CHOICES } from '../linalg/choose-algebra.js';
import type { BodyName } from '../physics/bodies/facts.js';
import { MAX_FIELD_DEGREE } from '../physics/field.js';
import { DEFAULT_FEED_PORT } from '../streams/feed/protocol.js';
import type { Speed } from '../streams/replay-clock.js';
import { ALARM_OPTIONS, EXCLUDE_OPTIONS, STRICT_OPTIONS } from './monitor-options.js';
import { ARC_OPTIONS } from './arc-options.js';
import { BODY_OPTIONS } from './body-options.js';
import {
  integerIn,
  numberIn,
  oneOf,
  type OptionSpecs,
  type OptionValues,
  positiveNumber,
  text,
  toggle,
} from './declare.js';
import { CSV_OPTIONS, INPUT_PATHS, RANGING_OPTIONS } from './input-options.js';
import { MODEL_OPTIONS } from './model-options.js';
import { QUEUE_OPTIONS } from './queue-options.js';
import { TIME_OPTIONS } from './time-options.js';
import { TOPOGRAPHY_OPTIONS, type TopographyOptions } from './topography-options.js';

/** Mission seconds a second. The Moon is covered in a fortnight, which takes 84 s, and the Earth in a day, which takes 48 s. */
const WATCHABLE_SPEED: Readonly<Record<BodyName, number>> = { moon: 14_400, earth: 1800 };
/** Above this live degree, a faster replay would leave two cores no time to iterate once they have taken in the arcs. */
const HIGH_DEGREE = { above: 150, speed: 3600 } as const;

export const RUN_OPTIONS = {
  config: {
    value: 'file',
    help: 'a JSON file or built-in scenario holding any of these options; flags win',
    schema: text,
  },
  out: {
    value: 'dir',
    help: "the run's store and results; repeating the command resumes it. By default a new folder under runs/",
    schema: text,
  },
  observable: {
    value: 'name',
    help: `the ranging observable: ${RANGING_KINDS.join(', ')}`,
    schema: oneOf(RANGING_KINDS),
    default: 'rate',
  },
} as const satisfies OptionSpecs;

export const INPUT_OPTIONS = {
  ...BODY_OPTIONS,
  ...TIME_OPTIONS,
  ...CSV_OPTIONS,
  ...RANGING_OPTIONS,
} as const satisfies OptionSpecs;

const LIVE_OPTIONS = {
  follow: { help: 'wait for files to grow or appear', schema: toggle, default: false },
  listen: {
    help: 'accept records from a ws feed, on --host and with --token',
    schema: toggle,
    default: false,
  },
  feedPort: {
    value: 'n',
    help: 'the port of --listen; 0 for any free one',
    schema: integerIn(0, 65_535),
    default: DEFAULT_FEED_PORT,
  },
  silenceSeconds: {
    value: 'n',
    help: 'the wait after which a live stream counts as silent, as --alarm silent=n. By default it follows from how the records have been arriving',
    schema: positiveNumber,
  },
  idleSeconds: {
    value: 'n',
    help: 'end a live input after so long without records. By default never',
    schema: numberIn(2, 1e9),
  },
} as const satisfies OptionSpecs;

export const DASHBOARD_OPTIONS = {
  speed: {
    value: 'n',
    help: `mission seconds a second, or max. By default ${WATCHABLE_SPEED.moon} (${HIGH_DEGREE.speed} above degree ${HIGH_DEGREE.above}; earth: ${WATCHABLE_SPEED.earth}), or max when headless`,
    schema: z.union([z.literal('max'), positiveNumber], { error: 'must be max or a number above 0' }),
  },
  headless: { help: 'no dashboard; exit when done', schema: toggle, default: false },
  host: { value: 'address', help: 'where the dashboard listens', schema: text, default: '127.0.0.1' },
  port: {
    value: 'n',
    help: "the dashboard's port. By default 4738, or a free one if that is taken",
    schema: integerIn(0, 65_535),
  },
  token: {
    value: 'secret',
    help: 'what a viewer must present. Off loopback one is made by default',
    schema: text,
  },
  basemap: {
    value: 'file',
    help: 'an equirectangular image beneath the map, from 180° W to 180° E',
    schema: text,
    isPath: true,
  },
} as const satisfies OptionSpecs;

export const MACHINE_OPTIONS = {
  threads: {
    value: 'n',
    help: 'worker threads. By default one per core, within a CPU quota',
    schema: integerIn(1, 256),
  },
  maxMemory: {
    value: 'GB',
    help: "refuse a run that would need more. By default the machine's memory, or the job's limit",
    schema: positiveNumber,
  },
  algebra: {
    value: 'kind',
    help: 'dense algebra: system (BLAS and LAPACK), wasm, or auto',
    schema: oneOf(ALGEBRA_CHOICES),
    default: 'auto',
  },
} as const satisfies OptionSpecs;

/** Of a run that reads files or a feed, whatever it does with them. */
export const READING_OPTIONS = {
  ...RUN_OPTIONS,
  input: INPUT_PATHS,
  ...INPUT_OPTIONS,
  ...LIVE_OPTIONS,
  ...ARC_OPTIONS,
  ...EXCLUDE_OPTIONS,
  ...ALARM_OPTIONS,
  ...STRICT_OPTIONS,
  ...DASHBOARD_OPTIONS,
} as const;

export const NAME_OPTIONS = {
  name: { value: 'text', help: "the model's name in solution.gfc", schema: text, default: 'ebbflow' },
} as const satisfies OptionSpecs;

/** Of the main job, whatever its source. */
export const ESTIMATE_OPTIONS = {
  ...RUN_OPTIONS,
  ...MODEL_OPTIONS,
  ...ARC_OPTIONS,
  ...EXCLUDE_OPTIONS,
  ...ALARM_OPTIONS,
  ...DASHBOARD_OPTIONS,
  ...MACHINE_OPTIONS,
  ...QUEUE_OPTIONS,
  liveDegree: {
    value: 'n',
    help: "highest degree of the live solution, while records come. By default the run's",
    schema: integerIn(2, MAX_FIELD_DEGREE),
  },
  holdOut: {
    value: 'n',
    help: 'keep every nth arc out of the solution, and test its errors by predicting those arcs',
    schema: integerIn(2, 1e6),
  },
  ...NAME_OPTIONS,
  export: {
    help: "also write the normal equations into the run's normals/, for combine",
    schema: toggle,
    default: false,
  },
} as const;

export const REPLAY_OPTIONS = {
  ...RUN_OPTIONS,
  input: INPUT_PATHS,
  ...INPUT_OPTIONS,
  reference: {
    value: 'file',
    help: 'a model to compare with; it never enters the estimate',
    schema: text,
    isPath: true,
  },
  ...TOPOGRAPHY_OPTIONS,
  ...ESTIMATE_OPTIONS,
  ...STRICT_OPTIONS,
  ...LIVE_OPTIONS,
  refineDays: {
    value: 'n',
    help: "mission days between a live run's later passes",
    schema: numberIn(0.01, 1e4),
    default: 7,
  },
} as const satisfies OptionSpecs;

export type EstimateOptions = OptionValues<typeof ESTIMATE_OPTIONS> &
  Partial<OptionValues<typeof BODY_OPTIONS>> &
  TopographyOptions;
export type InputCommandOptions = Omit<OptionValues<typeof READING_OPTIONS>, 'observable'> & {
  observable?: RangingKind;
};
export type ReplayOptions = OptionValues<typeof REPLAY_OPTIONS>;

export type DashboardOptions = OptionValues<typeof DASHBOARD_OPTIONS>;

export function speedOf(
  options: DashboardOptions & { body?: BodyName; degree?: number; liveDegree?: number },
): Speed {
  const { speed, headless, body = 'moon', degree = 0, liveDegree = degree } = options;
  const limit = Math.min(degree, liveDegree) > HIGH_DEGREE.above ? HIGH_DEGREE.speed : Infinity;
  return speed ?? (headless ? 'max' : Math.min(limit, WATCHABLE_SPEED[body]));
}

export const threadsOf = ({ threads }: { threads?: number }): number =>
  threads ?? Math.min(availableParallelism(), cgroupCores());

const { host, port, token, basemap } = DASHBOARD_OPTIONS;
const reference = {
  ...REPLAY_OPTIONS.reference,
  help: "a model to compare with, in the place of a run's own",
} as const;
export const VIEW_OPTIONS = { reference, ...TOPOGRAPHY_OPTIONS, host, port, token, basemap } as const;
