/** In seconds past J2000. Both ends belong to it. */
export interface Interval {
  readonly start: number;
  readonly end: number;
}

/** Records of one stream with no gap between them. */
export interface Stretch extends Interval {
  /** Their usual spacing. Unset for a lone record. */
  readonly step?: number;
}

/** Ranging that a user wants left out. */
export interface Exclusion extends Interval {
  /** The user's own text. */
  readonly reason: string;
}

export const overlap = (a: Interval, b: Interval): boolean => a.start <= b.end && b.start <= a.end;
