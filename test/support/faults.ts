// Sets what a run has found against the faults that the simulator has planted.
import { join } from 'node:path';
import { expect } from 'vitest';
import { readTable } from './results.js';

const EVENT_KINDS = { gap: 'gap', 'phase-break': 'phase-break', jump: 'jump', 'noisy-spell': 'noisy' };
/** In records. A spell's ends are estimated, and all else is exact. */
const SPELL_TOLERANCE = 8;

const reasonOf = ({ kind, stream, quantity }) =>
  kind === 'blunder' ? `${stream === 'ranging' ? quantity : 'position'}-step` : kind;

/** Each with what must stand for it: an event's kind, or a flag's reason. */
export const plantedIn = (days: string) =>
  readTable(join(days, 'faults.csv')).map((fault) => ({
    stream: fault.stream,
    start: Number(fault.time),
    end: Number(fault.end),
    ...(fault.kind in EVENT_KINDS ? { kind: EVENT_KINDS[fault.kind] } : { reason: reasonOf(fault) }),
  }));

export function expectAllFound(days: string, out: string, sampling: number) {
  const planted = plantedIn(days);
  const events = readTable(join(out, 'events.csv')).map(({ kind, stream, start, end }) => ({
    stream,
    start: +start,
    end: +end,
    kind,
  }));
  const near = (time) => expect.closeTo(time, -Math.log10(2 * SPELL_TOLERANCE * sampling));
  const order = (a, b) => a.kind.localeCompare(b.kind) || a.start - b.start;
  expect(events.sort(order)).toEqual(
    planted
      .filter(({ kind }) => kind)
      .sort(order)
      .map((fault) =>
        fault.kind === 'noisy' ? { ...fault, start: near(fault.start), end: near(fault.end) } : fault,
      ),
  );
  const flags = readTable(join(out, 'flags.csv')).filter(
    ({ reason }) => reason !== 'no-orbit' && reason !== 'short-arc',
  );
  expect(flags.map(({ time, stream, reason }) => `${time} ${stream} ${reason}`).sort()).toEqual(
    planted.flatMap(({ start, stream, reason }) => (reason ? `${start} ${stream} ${reason}` : [])).sort(),
  );
}
