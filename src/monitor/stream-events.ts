import type { Interval } from '../base/intervals.js';
import type { StreamName } from '../base/records.js';

/** What each kind of event is, and what its size counts. */
export const EVENT_KINDS = {
  gap: 'records are missing',
  'phase-break': "the range's bias changes",
  jump: 'the range rate steps to another level, and stays there',
  noisy: 'the ranging is far noisier than usual',
  manoeuvre: 'a thruster fired',
} as const;
export type EventKind = keyof typeof EVENT_KINDS;

/** Something that happened to a stream, from the first record that it touches to the last, whatever arcs it spans. */
export interface StreamEvent extends Interval {
  /** It stays while the event grows. */
  readonly id: string;
  readonly stream: StreamName;
  readonly kind: EventKind;
  /** Unset where it is not known. */
  readonly size?: number;
  readonly unit: 'records' | 'm' | 'm/s' | 'times' | 's';
  /** In words. */
  readonly detail: string;
  /** Set while it may go on. */
  readonly isOpen?: true;
}

export const eventOf = (event: Omit<StreamEvent, 'id'>): StreamEvent => ({
  id: `${event.kind} ${event.stream} ${event.start}`,
  ...event,
});

export function inWords(seconds: number): string {
  if (seconds < 120) return `${Number(seconds.toPrecision(3))} s`;
  return seconds < 6 * 3600 ? `${Math.round(seconds / 60)} min` : `${Number((seconds / 3600).toFixed(1))} h`;
}

/** Takes a run's segments in their order, and gives the events that each begins or changes. */
export interface EventSearch<Input> {
  add(input: Input): StreamEvent[];
  /** Those that hold if nothing follows. It changes nothing, since more may follow after all. */
  atEnd(): StreamEvent[];
}
