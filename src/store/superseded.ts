// What a pass found in an arc before a later one took its place, so that a viewer can go back to it.
import type { ArcFindings, Superseded } from './summaries.js';

/** An arc's residuals lie in one of so many slots. Only an endless run needs more than two. */
export const SLOTS = [0, 1, 2, 3, 4, 5, 6, 7];

/** Those in the live solution. */
export const LIVE_SLOT = SLOTS.length;

/** Undefined if the latest findings held at that time, or there is no time. */
export const heldAt = (
  { superseded }: Pick<ArcFindings, 'superseded'>,
  time?: number,
): Superseded | undefined => (time === undefined ? undefined : superseded?.find(({ until }) => time < until));

/** Whether no later pass had been made of an arc at that time, or without a time, so far. */
export const isBeforePasses = (findings: Pick<ArcFindings, 'superseded'>, time?: number): boolean =>
  heldAt(findings, time) === findings.superseded?.[0];

/**
 * What a pass made at the mission time `until` keeps of the findings before it, and the slot for its own residuals.
 * It overwrites a pass of the same time, and findings of a version that did not say which time they were of.
 */
export function supersede(before: ArcFindings, until: number): Pick<ArcFindings, 'superseded' | 'slot'> {
  const { quality, superseded, slot = 0 } = before;
  if (!quality || !superseded || superseded.some((kept) => kept.until >= until)) return { superseded, slot };
  const all = [...superseded, { ...quality, until, slot }];
  // Where there is no room, the streaming pass stays and the oldest after it goes.
  const kept = all.length < SLOTS.length ? all : all.toSpliced(1, 1);
  return { superseded: kept, slot: SLOTS.find((free) => kept.every((one) => one.slot !== free)) };
}
