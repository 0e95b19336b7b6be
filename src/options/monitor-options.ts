import { z } from 'zod';
import { ALARM_KINDS, type AlarmKind, type Threshold, type Thresholds } from '../monitor/alarms.js';
import { NOISY_FACTOR } from '../monitor/noisy-spells.js';
import { address, integerIn, type OptionSpecs, texts, toggle } from './declare.js';

const NAMES = Object.keys(ALARM_KINDS);

function parsed(rule: string): [AlarmKind, Threshold] | undefined {
  const [, name, value] = /^\s*([\w-]+)\s*=\s*(\S+)\s*$/.exec(rule) ?? [];
  if (!NAMES.includes(name)) return undefined;
  const isValid = value === 'off' || Number(value) >= (name === 'noisy' ? NOISY_FACTOR : 0);
  return isValid ? [name as AlarmKind, value === 'off' ? value : Number(value)] : undefined;
}

const RULE_ERROR = `must be a name and a number or off, as in gap=600. The names are ${NAMES.join(', ')}, and noisy is at least ${NOISY_FACTOR}`;

export const ALARM_OPTIONS = {
  alarm: {
    value: 'name=value',
    help: `an alarm's threshold, or off; may repeat. The defaults are ${Object.entries(ALARM_KINDS)
      .map(([name, { limit, means }]) => `${name}=${limit} (${means})`)
      .join(', ')}`,
    schema: texts.pipe(z.array(z.string().refine(parsed, { error: RULE_ERROR }))),
    default: [],
    repeats: true,
  },
  webhook: {
    value: 'url',
    help: 'gets a POST of JSON when an alarm is raised, and when it clears',
    schema: address(['http', 'https'], 'must be an address such as https://example.org/alarms'),
  },
  metricsPort: {
    value: 'n',
    help: 'serve /metrics for Prometheus, and /healthz, on this port of --host; 0 for any free one',
    schema: integerIn(0, 65_535),
  },
} as const satisfies OptionSpecs;

export const EXCLUDE_OPTIONS = {
  exclude: {
    value: 'file',
    help: "intervals of the ranging to leave out, written as for --manoeuvres with a reason column; may repeat. A stored run is revised, and none also takes back the console's",
    // A program may give one file without a list.
    schema: texts as z.ZodType<string | string[]>,
    repeats: true,
    isPath: true,
    words: ['none'],
  },
} as const satisfies OptionSpecs;

export const STRICT_OPTIONS = {
  strict: {
    help: 'exit with status 3, after writing the results, if a check has an alarm or a solution has a doubt',
    schema: toggle,
    default: false,
  },
} as const satisfies OptionSpecs;

/** Of two rules for one alarm the later counts. */
export function thresholdsOf({
  alarm,
  silenceSeconds,
}: {
  alarm: readonly string[];
  silenceSeconds?: number;
}): Thresholds {
  return {
    ...(silenceSeconds && { silent: silenceSeconds }),
    ...Object.fromEntries(alarm.map((rule) => parsed(rule)!)),
  };
}
