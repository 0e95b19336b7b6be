import type { NoiseLevel } from '../base/records.js';
import { median } from '../base/statistics.js';
import { eventOf, type EventSearch, inWords, type StreamEvent } from './stream-events.js';

/** A spell has at least so many times the usual noise. */
export const NOISY_FACTOR = 3;
/** It begins with so many loud levels in a row, and ends with as many quiet ones. At 5 s a level lasts 160 s. */
const IN_A_ROW = 3;
/** The usual noise is the median of up to so many quiet levels: a day's, at 5 s. */
const USUAL_LEVELS = { least: 4, most: 540 } as const;
/** A run may begin within a spell. That shows if so many levels in a row are far quieter than those before. */
const FALL_LEVELS = 12;

type Level = Required<Pick<NoiseLevel, 'time' | 'end' | 'sigma'>>;

const medianOf = (levels: readonly Level[]): number => median(levels.map(({ sigma }) => sigma));

function spellOf(loud: readonly Level[], usual: number, isOpen?: true): StreamEvent {
  // Its loud records leak into the level after its end.
  const least = medianOf(loud) / NOISY_FACTOR;
  const levels = !isOpen && loud.at(-1)!.sigma < least ? loud.slice(0, -1) : loud;
  const [start, end, size] = [
    levels[0].time,
    levels.at(-1)!.end,
    Number((medianOf(levels) / usual).toPrecision(3)),
  ];
  const detail = `${size} times the usual noise, for ${inWords(end - start)}`;
  return eventOf({ kind: 'noisy', stream: 'ranging', start, end, size, unit: 'times', detail, isOpen });
}

/** Where the instrument's noise is far above its usual level. Where gravity hides the noise, a spell stays as it is. */
export class NoisySpells implements EventSearch<readonly NoiseLevel[]> {
  private quiet: Level[] = [];
  /** Those of the spell, or of what may become one. */
  private loud: Level[] = [];
  private isOpen = false;
  private mayHaveBegunLoud = true;
  private inARow = 0;

  add(levels: readonly NoiseLevel[]): StreamEvent[] {
    const events: StreamEvent[] = [];
    let usual = medianOf(this.quiet);
    for (const { time, end, sigma } of levels) {
      if (sigma === undefined) {
        if (!this.isOpen) this.inARow = 0;
        continue;
      }
      const isLoud = this.quiet.length >= USUAL_LEVELS.least && sigma > NOISY_FACTOR * usual;
      this.inARow = isLoud === this.isOpen ? 0 : this.inARow + 1;
      if (isLoud) this.loud.push({ time, end, sigma });
      else if (!this.isOpen) {
        this.loud = [];
        events.push(...this.addQuiet({ time, end, sigma }));
        if (this.mayHaveBegunLoud || events.length > 0) usual = medianOf(this.quiet);
      }
      if (this.inARow < IN_A_ROW) continue;
      if (this.isOpen) events.push(spellOf(this.loud.splice(0), usual));
      [this.isOpen, this.inARow, this.mayHaveBegunLoud] = [!this.isOpen, 0, false];
    }
    // An endless spell needs only its ends, and some of its levels.
    if (this.loud.length > 2 * USUAL_LEVELS.most) this.loud.splice(1, USUAL_LEVELS.most);
    return this.isOpen ? [...events, spellOf(this.loud, usual, true)] : events;
  }

  atEnd(): StreamEvent[] {
    return this.isOpen ? [spellOf(this.loud, medianOf(this.quiet))] : [];
  }

  private addQuiet(level: Level): StreamEvent[] {
    const { quiet } = this;
    if (quiet.push(level) > USUAL_LEVELS.most) [this.quiet, this.mayHaveBegunLoud] = [quiet.slice(1), false];
    if (!this.mayHaveBegunLoud || quiet.length < FALL_LEVELS + IN_A_ROW) return [];
    const [first, recent] = [quiet.slice(0, -FALL_LEVELS), quiet.slice(-FALL_LEVELS)];
    const limit = NOISY_FACTOR * medianOf(recent);
    if (medianOf(first) <= limit || recent.some(({ sigma }) => sigma > limit)) return [];
    [this.quiet, this.mayHaveBegunLoud] = [recent, false];
    return [spellOf(first, medianOf(recent))];
  }
}
