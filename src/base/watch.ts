import type { StreamName } from './records.js';

/** Something that is amiss just now. */
export interface Trouble {
  /** The same for as long as it lasts. */
  readonly key: string;
  readonly stream?: StreamName;
  readonly text: string;
  /** Whether it has lasted long enough for an alarm. Until then it only keeps one from clearing. */
  readonly isDue: boolean;
}

/** All the troubles of one kind, which go by the clock on the wall. */
export interface Watch {
  readonly kind: 'silent' | 'behind' | 'unusable';
  readonly present: readonly Trouble[];
}
