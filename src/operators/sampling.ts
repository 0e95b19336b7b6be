/** An interval longer than this many sampling steps is a gap. */
export const GAP_IN_STEPS = 1.5;

/** Seconds. Records further apart than this are never neighbours, whatever the sampling. */
export const LONGEST_STEP = 120;

/** A number, or a function of the seconds between the records. */
export type StepLimit = number | ((sampling: number) => number);

export const limitAt = (limit: StepLimit, sampling: number): number =>
  typeof limit === 'number' ? limit : limit(Math.min(sampling, LONGEST_STEP));
