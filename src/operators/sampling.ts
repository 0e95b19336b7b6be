/** An interval longer than this many sampling steps is a gap. */
export const GAP_IN_STEPS = 1.5;

/** Seconds. Records further apart than this are never neighbours, whatever the sampling. */
export const LONGEST_STEP = 120;
