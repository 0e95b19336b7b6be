import type { Step } from '../base/records.js';
import { coverageOf } from '../store/coverage.js';
import type { ArcRecords } from '../store/run-history.js';
import type { LoggedSegment } from '../store/summaries.js';
import { Gaps } from './gaps.js';
import { Manoeuvres } from './manoeuvres.js';
import { Misfits } from './misfits.js';
import { NoisySpells } from './noisy-spells.js';
import { eventOf, type EventSearch, type StreamEvent } from './stream-events.js';

function stepEvent({ kind, time, size: exact, isFlagged }: Step): StreamEvent {
  const [what, unit] = kind === 'jump' ? (['range rate', 'm/s'] as const) : (["range's bias", 'm'] as const);
  const size = exact === undefined ? undefined : Number(exact.toPrecision(6));
  const change = size === undefined ? 'may change' : `changes by ${size.toPrecision(3)} ${unit}`;
  const detail = `the ${what} ${change}${kind === 'jump' || isFlagged ? '' : ', and no flag says so'}`;
  return eventOf({ kind, stream: 'ranging', start: time, end: time, size, unit, detail });
}

export interface Evidence {
  readonly segment: LoggedSegment;
  /** Only where the residuals are those in a field that stays the same. */
  readonly records?: ArcRecords;
}

/** All events derive from the log, so a run that resumes has the same ones. */
export class EventFinder implements EventSearch<Evidence> {
  private readonly gaps = new Gaps();
  private readonly spells = new NoisySpells();
  private readonly manoeuvres = new Manoeuvres();
  private readonly misfits = new Misfits();

  add({ segment, records }: Evidence): StreamEvent[] {
    const { steps = [], levels = [] } = segment.trace ?? {};
    return [
      ...this.gaps.add(coverageOf(segment)),
      ...steps.map(stepEvent),
      ...this.spells.add(levels),
      ...this.manoeuvres.add(segment),
      ...(records?.residuals ? this.misfits.add({ arc: records.arc, residuals: records.residuals }) : []),
    ];
  }

  atEnd(): StreamEvent[] {
    return [this.gaps, this.spells, this.manoeuvres, this.misfits].flatMap((search) => search.atEnd());
  }
}
