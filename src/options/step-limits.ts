// The limits of the screens for blunders. One that the user gives holds at any sampling; a default grows with it.
import type { z } from 'zod';
import type { StepLimit } from '../operators/sampling.js';
import type { BodyName } from '../physics/bodies/facts.js';
import { positiveNumber } from './declare.js';

/** The Moon's ranging limits are those of Klinger (2013). The Earth's are seven to ten times the largest steps of a real GRACE day. */
const DEFAULTS = {
  maxRangeStep: { moon: 80, earth: 100, upTo: 5, power: 1 },
  maxRateStep: { moon: 0.5, earth: 0.1, upTo: 5, power: 1 },
  maxAccelerationStep: { moon: 9e-4, earth: 2e-4, upTo: 5, power: 1 },
  // At 60 s a cubic misses an orbit about the Earth by 22 m. That goes with the fourth power of the sampling.
  maxPositionStep: { moon: 1000, earth: 100, upTo: 60, power: 4 },
} as const;

type LimitName = keyof typeof DEFAULTS;
type Limits = Partial<Record<LimitName, number>> & { readonly body?: BodyName };

const NAMES = Object.keys(DEFAULTS) as LimitName[];

export function stepOption(
  name: LimitName,
  unit: string,
  meaning: string,
): { value: string; help: string; schema: z.ZodType<number> } {
  const { moon, earth, upTo } = DEFAULTS[name];
  const help = `${meaning}. By default ${moon} (earth: ${earth}), and more for records over ${upTo} s apart`;
  return { value: unit, help, schema: positiveNumber };
}

export function stepLimit(name: LimitName, options: Limits): StepLimit {
  const { [options.body ?? 'moon']: limit, upTo, power } = DEFAULTS[name];
  return options[name] ?? ((sampling) => limit * Math.max(1, Math.round(10 * sampling) / 10 / upTo) ** power);
}

/** For a run's settings. */
export const describeStepLimits = (options: Limits): Record<string, string> =>
  Object.fromEntries(
    NAMES.map((name) => {
      const { [options.body ?? 'moon']: limit, upTo } = DEFAULTS[name];
      return [name, String(options[name] ?? `${limit} (more beyond ${upTo} s)`)];
    }),
  );

/** A run that was stored with a default that did not grow keeps it, so that the same command resumes it. */
export function withStoredStepLimits<T extends Limits>(
  options: T,
  stored: Readonly<Record<string, string>> = {},
): T {
  const fixed = NAMES.flatMap((name) => {
    const limit = DEFAULTS[name][options.body ?? 'moon'];
    return options[name] === undefined && stored[name] === String(limit) ? [[name, limit]] : [];
  });
  return { ...options, ...Object.fromEntries(fixed) };
}
