import { type DataRecord, setAside, type SourceItem } from '../../base/records.js';
import { LONGEST_STEP } from '../../operators/sampling.js';

/**
 * Guards one live stream against a lone tag far in the future, which would make everything after it late. A
 * record that jumps ahead waits for the next one, which shows whether the stream has really moved there.
 */
export class StrayTimeScreen {
  private newest = -Infinity;
  private held?: DataRecord;
  private readonly jump: number;

  constructor(allowance: number) {
    this.jump = LONGEST_STEP + allowance;
  }

  screen(items: readonly SourceItem[]): SourceItem[] {
    const passed: SourceItem[] = [];
    for (const item of items) {
      if (item.kind === 'set-aside') {
        passed.push(
          item.time > this.newest + this.jump && Number.isFinite(this.newest)
            ? { ...item, noticedAt: this.newest }
            : item,
        );
        continue;
      }
      const { held } = this;
      if (held && item.time < held.time - this.jump) {
        const noticedAt = Number.isFinite(this.newest) ? this.newest : item.time;
        passed.push({
          ...setAside(held, 'stray-time', `the next record is ${held.time - item.time} s earlier`),
          noticedAt,
        });
        this.held = undefined;
      }
      passed.push(...this.release());
      if (item.time > this.newest + this.jump) this.held = item;
      else passed.push(this.accept(item));
    }
    return passed;
  }

  /** The record that waits, if there is one. */
  release(): DataRecord[] {
    const { held } = this;
    this.held = undefined;
    return held ? [this.accept(held)] : [];
  }

  private accept(record: DataRecord): DataRecord {
    this.newest = Math.max(this.newest, record.time);
    return record;
  }
}
