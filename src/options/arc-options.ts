import { z } from 'zod';
import { CALIBRATION_FLAG, leadFor, type RangingKind } from '../base/records.js';
import type { Manoeuvre } from '../operators/manoeuvres.js';
import type { Preprocessing } from '../operators/preprocess.js';
import type { BodyName } from '../physics/bodies/facts.js';
import { numberIn, oneOf, type OptionSpecs, type OptionValues, texts } from './declare.js';
import { stepLimit, stepOption } from './step-limits.js';

const FLAG_MASK_ERROR = 'must be eight characters, each 0 or 1';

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
    help: 'how far a record may trail the newest without being late',
    schema: numberIn(0, 3600),
    default: 60,
  },
  maxRangeStep: stepOption('maxRangeStep', 'm', 'largest step of the range between neighbours'),
  maxRateStep: stepOption('maxRateStep', 'm/s', 'largest step of the range rate'),
  maxAccelerationStep: stepOption('maxAccelerationStep', 'm/s²', 'largest step of the range acceleration'),
  maxPositionStep: stepOption(
    'maxPositionStep',
    'm',
    "largest distance of a position from its neighbours' curve",
  ),
  rejectFlags: {
    value: 'bits',
    help: 'quality flags that set a ranging record aside, written as in the files',
    schema: z.string({ error: FLAG_MASK_ERROR }).regex(/^[01]{8}$/, { error: FLAG_MASK_ERROR }),
    default: CALIBRATION_FLAG.toString(2).padStart(8, '0'),
  },
  findFaults: {
    value: 'when',
    help: 'whether each record is tested against its neighbours for spikes, jumps and pushes: on or off. By default on',
    schema: oneOf(['on', 'off']),
  },
  manoeuvres: {
    value: 'file',
    help: "times at which arcs are cut: GRAIL's mas00 log, lines of a start and optional end, or none; may repeat",
    // A program may give one file without a list.
    schema: texts as z.ZodType<string | string[]>,
    repeats: true,
    isPath: true,
    words: ['none'],
  },
  findManoeuvres: {
    value: 'when',
    help: 'whether arcs are also cut where the ranging shows a momentum dump: on or off',
    schema: oneOf(['on', 'off']),
    default: 'on',
  },
} as const satisfies OptionSpecs;

/** A run that was begun before there was such a test goes on without it, so that all its arcs are made alike. */
export function withFaultSearch<T extends { findFaults?: 'on' | 'off' }>(
  options: T,
  stored?: Readonly<Record<string, string>>,
): T {
  return { ...options, findFaults: options.findFaults ?? (stored && !stored.findFaults ? 'off' : 'on') };
}

export function preprocessingOf(
  options: OptionValues<typeof ARC_OPTIONS> & {
    timeBias?: number;
    body?: BodyName;
    observable?: RangingKind;
  },
  withOrbits: boolean,
  listed: readonly Manoeuvre[] = [],
): Preprocessing {
  return {
    order: { allowance: options.allowanceSeconds },
    outliers: {
      steps: {
        range: stepLimit('maxRangeStep', options),
        rate: stepLimit('maxRateStep', options),
        acceleration: stepLimit('maxAccelerationStep', options),
      },
      rejectFlags: Number.parseInt(options.rejectFlags, 2),
    },
    orbitBlunders: { limit: stepLimit('maxPositionStep', options) },
    faults: options.findFaults === 'off' ? undefined : { observable: options.observable ?? 'rate' },
    arcs: {
      length: 60 * options.arcMinutes,
      bridge: options.bridgeSeconds,
      manoeuvres: { listed, search: options.findManoeuvres === 'on' },
    },
    lead: leadFor(options.timeBias ?? 0),
    withOrbits,
  };
}
