import type { StreamName } from '../base/records.js';

/** By kind: the default threshold, and what that counts. One without a number is only on or off. */
export const ALARM_KINDS = {
  gap: { limit: 300, means: 'seconds of missing records' },
  burst: { limit: 5, means: 'outliers within ten minutes' },
  noisy: { limit: 3, means: 'times the usual noise' },
  jump: { limit: 0, means: 'm/s' },
  'phase-break': { limit: 0, means: 'm' },
  manoeuvre: { limit: 'off', means: 'seconds of a firing that is not listed' },
  lost: { limit: 10, means: 'late or unreadable records within ten minutes' },
  silent: { limit: 'auto', means: 'seconds of waiting for a live stream' },
  behind: { limit: 600, means: 'seconds for which records wait for the estimator' },
  unusable: { limit: 10, means: 'seconds for which a followed file cannot be used' },
} as const satisfies Record<string, { limit: Threshold; means: string }>;
export type AlarmKind = keyof typeof ALARM_KINDS;

/** With `auto` the limit follows from how the records have been arriving. */
export type Threshold = number | 'off' | 'auto';
export type Thresholds = Readonly<Partial<Record<AlarmKind, Threshold>>>;

/** No size reaches the limit of an alarm that is off. */
export function limitOf(kind: AlarmKind, thresholds: Thresholds): number | undefined {
  const threshold: Threshold = thresholds[kind] ?? ALARM_KINDS[kind].limit;
  return threshold === 'auto' ? undefined : threshold === 'off' ? Infinity : threshold;
}

/** A condition that someone should know of. It keeps its `id` from raising to clearing, and over a restart. */
export interface Alarm {
  readonly id: string;
  readonly kind: AlarmKind;
  readonly state: 'active' | 'cleared';
  /** Null where it is of no one stream. */
  readonly stream: StreamName | null;
  /** Mission times. There is no end while it is active. */
  readonly start: number;
  readonly end: number | null;
  /** The same as `start`. */
  readonly time: number;
  readonly text: string;
  readonly acknowledged: boolean;
  /** Set where the records have changed since, so that its cause is gone. */
  readonly withdrawn?: true;
}

/** What a rule says of an alarm. */
export type Cause = Pick<Alarm, 'id' | 'kind' | 'stream' | 'start' | 'end' | 'text'>;

export interface AlarmChange {
  readonly alarm: Alarm;
  /** Set on both changes of one that had ended by the time it was found. */
  readonly isPast?: true;
}

/** As a webhook gets it. */
export type AlarmMessage = Pick<Alarm, 'id' | 'kind' | 'state' | 'stream' | 'start' | 'end' | 'text'>;
