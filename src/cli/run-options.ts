import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { InputError } from '../base/input-error.js';
import { CALIBRATION_FLAG, OBSERVABLES } from '../base/records.js';
import { EMPIRICAL_KINDS } from '../estimator/problem.js';
import { PARAMETER_NAMES } from '../estimator/unknowns.js';
import { DEFAULT_FEED_PORT } from '../feed/protocol.js';
import { ALGEBRA_CHOICES } from '../linalg/choose-algebra.js';
import { MAX_FIELD_DEGREE } from '../moon/field.js';
import type { Manoeuvre } from '../operators/manoeuvres.js';
import type { Preprocessing } from '../streams/preprocess.js';
import { FORCE_OPTIONS } from './force-options.js';
import { CSV_OPTIONS, INPUT_PATHS } from './input-options.js';
import {
  integerIn,
  isoTime,
  listOf,
  numberIn,
  oneOf,
  type OptionSpecs,
  type OptionValues,
  positiveNumber,
  text,
  toggle,
} from './options.js';
import { QUEUE_OPTIONS } from './queue-options.js';

/** Mission seconds a second: a fortnight, which covers the Moon once, in about a minute and a half. */
export const WATCHABLE_SPEED = 14_400;

const FLAG_MASK_ERROR = 'must be eight characters, each 0 or 1';

export const RUN_OPTIONS = {
  config: {
    value: 'file',
    help: 'a scenario file (JSON) holding any of these options; flags win',
    schema: text,
  },
  out: {
    value: 'dir',
    help: 'the run: its store and results; the same command on the same folder resumes. By default a new folder under runs/',
    schema: text,
  },
  observable: {
    value: 'name',
    help: `the ranging observable: ${OBSERVABLES.join(', ')}`,
    schema: oneOf(OBSERVABLES),
    default: 'rate',
  },
} as const satisfies OptionSpecs;

export const INPUT_OPTIONS = {
  from: { value: 'time', help: 'first time used, as an ISO date or date-time (TDB)', schema: isoTime },
  to: { value: 'time', help: 'end of the time used, exclusive', schema: isoTime },
  ...CSV_OPTIONS,
} as const satisfies OptionSpecs;

export const LIVE_OPTIONS = {
  follow: { help: 'wait for the files to grow, and for more to appear', schema: toggle, default: false },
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
    help: 'how long a live stream may keep the run waiting before it counts as silent',
    schema: positiveNumber,
    default: 30,
  },
  idleSeconds: {
    value: 'n',
    help: 'end a live input once nothing has arrived for so long. By default never',
    schema: numberIn(2, 1e9),
  },
} as const satisfies OptionSpecs;

export const ARC_OPTIONS = {
  arcMinutes: { value: 'n', help: 'length of an arc', schema: numberIn(1, 360), default: 60 },
  bridgeSeconds: {
    value: 'n',
    help: 'longest gap that an arc bridges',
    schema: numberIn(0, 120),
    default: 60,
  },
  allowanceSeconds: {
    value: 'n',
    help: 'how far a record may trail the newest one before it is late',
    schema: numberIn(0, 3600),
    default: 60,
  },
  maxRangeStep: {
    value: 'm',
    help: 'largest step of the range between neighbours',
    schema: positiveNumber,
    default: 80,
  },
  maxRateStep: { value: 'm/s', help: 'largest step of the range rate', schema: positiveNumber, default: 0.5 },
  maxAccelerationStep: {
    value: 'm/s²',
    help: 'largest step of the range acceleration',
    schema: positiveNumber,
    default: 9e-4,
  },
  maxPositionStep: {
    value: 'm',
    help: "largest distance of a position from its neighbours' curve",
    schema: positiveNumber,
    default: 1000,
  },
  rejectFlags: {
    value: 'bits',
    help: 'quality flags that set a ranging record aside, written as in the files',
    schema: z.string({ error: FLAG_MASK_ERROR }).regex(/^[01]{8}$/, { error: FLAG_MASK_ERROR }),
    default: CALIBRATION_FLAG.toString(2).padStart(8, '0'),
  },
  manoeuvres: {
    value: 'file',
    help: 'times at which arcs are cut: a start and perhaps an end on each line',
    schema: text,
    isPath: true,
  },
  findManoeuvres: {
    value: 'when',
    help: 'whether arcs are also cut where the range acceleration shows a momentum dump: on or off',
    schema: oneOf(['on', 'off']),
    default: 'on',
  },
} as const satisfies OptionSpecs;

export const DASHBOARD_OPTIONS = {
  speed: {
    value: 'n',
    help: `mission seconds a second, or max. By default ${WATCHABLE_SPEED}, or max when headless`,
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
    help: 'what a viewer must present. Off loopback one is made if none is given',
    schema: text,
  },
  basemap: {
    value: 'file',
    help: 'an equirectangular image, from 180° W to 180° E, to lay beneath the map',
    schema: text,
    isPath: true,
  },
} as const satisfies OptionSpecs;

export const MODEL_OPTIONS = {
  degree: {
    value: 'n',
    help: 'highest degree estimated',
    schema: integerIn(2, MAX_FIELD_DEGREE),
    default: 60,
  },
  prior: {
    value: 'file',
    help: 'the a-priori field; the solution keeps its GM and radius. By default GM and degree 2 only',
    schema: text,
    isPath: true,
  },
  priorDegree: {
    value: 'n',
    help: "highest degree taken from the prior. By default the file's",
    schema: integerIn(0, MAX_FIELD_DEGREE),
  },
  gradientDegree: {
    value: 'n',
    help: 'highest degree in the gradient tensor. By default that of the forces',
    schema: integerIn(0, MAX_FIELD_DEGREE),
  },
  ...FORCE_OPTIONS,
  estimate: {
    value: 'list',
    help: `further unknowns: ${PARAMETER_NAMES.join(', ')}`,
    schema: listOf(PARAMETER_NAMES),
    default: [],
  },
  timeBias: {
    value: 's',
    help: 'the true time of a ranging record less its tag',
    schema: numberIn(-1, 1),
    default: 0,
  },
  empirical: {
    value: 'list',
    help: `accelerations that each arc estimates for itself: ${EMPIRICAL_KINDS.join(', ')} (a factor on that model)`,
    schema: listOf(EMPIRICAL_KINDS),
    default: [],
  },
  sigmaEmpirical: {
    value: 'm/s²',
    help: 'a-priori sigma of the constant and once-per-rev accelerations',
    schema: numberIn(1e-13, 1e-3),
    default: 1e-8,
  },
  whiten: {
    help: "estimate the ranging noise's spectrum from the residuals, and weight by it in the next pass",
    schema: toggle,
    default: false,
  },
  sigmaPosition: {
    value: 'm',
    help: 'sigma of a position coordinate',
    schema: numberIn(1e-4, 1e5),
    default: 10,
  },
  sigmaRanging: {
    value: 'x',
    help: 'a-priori sigma of the ranging observable, SI',
    schema: numberIn(1e-13, 1e3),
    default: 1e-6,
  },
  weights: {
    value: 'kind',
    help: "vce estimates each arc's ranging noise; fixed keeps --sigma-ranging",
    schema: oneOf(['vce', 'fixed']),
    default: 'vce',
  },
  passes: {
    value: 'n',
    help: 'most passes over the data, the streaming one included. By default until converged',
    schema: integerIn(1, 100),
  },
  kaula: {
    value: 'when',
    help: "whether Kaula's rule holds the final solution: auto, on or off",
    schema: oneOf(['auto', 'on', 'off']),
    default: 'auto',
  },
} as const satisfies OptionSpecs;

export const MACHINE_OPTIONS = {
  threads: { value: 'n', help: 'worker threads. By default one for each core', schema: integerIn(1, 256) },
  maxMemory: {
    value: 'GB',
    help: "refuse a run that would need more. By default the machine's memory",
    schema: positiveNumber,
  },
  algebra: {
    value: 'kind',
    help: 'dense algebra: system (BLAS and LAPACK), wasm, or auto',
    schema: oneOf(ALGEBRA_CHOICES),
    default: 'auto',
  },
} as const satisfies OptionSpecs;

export const CHECK_OPTIONS = {
  ...RUN_OPTIONS,
  input: INPUT_PATHS,
  ...INPUT_OPTIONS,
  ...LIVE_OPTIONS,
  ...ARC_OPTIONS,
  ...DASHBOARD_OPTIONS,
} as const;

/** Of the main job, whatever its source. */
export const ESTIMATE_OPTIONS = {
  ...RUN_OPTIONS,
  ...MODEL_OPTIONS,
  ...ARC_OPTIONS,
  ...DASHBOARD_OPTIONS,
  ...MACHINE_OPTIONS,
  ...QUEUE_OPTIONS,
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
  ...ESTIMATE_OPTIONS,
  ...LIVE_OPTIONS,
  refineDays: {
    value: 'n',
    help: 'days of mission time between the later passes of a live run',
    schema: numberIn(0.01, 1e4),
    default: 7,
  },
} as const satisfies OptionSpecs;

export type EstimateOptions = OptionValues<typeof ESTIMATE_OPTIONS>;
export type CheckOptions = OptionValues<typeof CHECK_OPTIONS>;
export type InputCommandOptions = Omit<CheckOptions, 'observable'> &
  Partial<Pick<CheckOptions, 'observable'>>;
export type ReplayOptions = OptionValues<typeof REPLAY_OPTIONS>;

export const threadsOf = ({ threads }: { threads?: number }): number => threads ?? availableParallelism();

export function timeWindowOf({ from, to }: Pick<CheckOptions, 'from' | 'to'>): {
  from?: number;
  to?: number;
} {
  if (from !== undefined && to !== undefined && from >= to)
    throw new InputError('--to must be later than --from');
  return { from, to };
}

export function preprocessingOf(
  options: OptionValues<typeof ARC_OPTIONS>,
  withOrbits: boolean,
  listed: readonly Manoeuvre[] = [],
): Preprocessing {
  return {
    order: { allowance: options.allowanceSeconds },
    outliers: {
      steps: {
        range: options.maxRangeStep,
        rate: options.maxRateStep,
        acceleration: options.maxAccelerationStep,
      },
      rejectFlags: Number.parseInt(options.rejectFlags, 2),
    },
    orbitBlunders: { limit: options.maxPositionStep },
    arcs: {
      length: 60 * options.arcMinutes,
      bridge: options.bridgeSeconds,
      manoeuvres: { listed, search: options.findManoeuvres === 'on' },
    },
    withOrbits,
  };
}
