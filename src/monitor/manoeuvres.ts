import type { SetAside } from '../base/records.js';
import { MARGIN } from '../operators/manoeuvres.js';
import { LONGEST_STEP } from '../operators/sampling.js';
import type { LoggedSegment } from '../store/summaries.js';
import { eventOf, type EventSearch, inWords, type StreamEvent } from './stream-events.js';

/** From the records that they have cost, less the margins. */
export class Manoeuvres implements EventSearch<LoggedSegment> {
  private flags: SetAside[] = [];

  add({ setAside, arc }: LoggedSegment): StreamEvent[] {
    const events: StreamEvent[] = [];
    const closeBefore = (time: number): void => {
      const last = this.flags.at(-1)?.time ?? Infinity;
      if (time - last <= LONGEST_STEP && !(arc && last < arc.start && arc.start <= time)) return;
      events.push(...this.atEnd());
      this.flags = [];
    };
    for (const flag of setAside.filter(({ reason }) => reason === 'manoeuvre')) {
      closeBefore(flag.time);
      this.flags.push(flag);
    }
    if (arc) closeBefore(arc.start);
    return events;
  }

  atEnd(): StreamEvent[] {
    const { flags } = this;
    if (flags.length === 0) return [];
    const margin = Math.min(MARGIN, (flags.length - 1) >> 1);
    const [start, end] = [flags[margin].time, flags.at(-1 - margin)!.time];
    const detail = `a thruster fired for ${inWords(end - start)}; ${flags[0].detail}`;
    return [
      eventOf({ kind: 'manoeuvre', stream: 'ranging', start, end, size: end - start, unit: 's', detail }),
    ];
  }
}
