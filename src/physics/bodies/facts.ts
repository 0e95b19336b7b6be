// What can be said of a central body in plain data, and so in the browser too.
import { MOON_GM, MOON_RADIUS } from '../constants.js';
import type { TimeScale } from '../time-scales.js';

export const BODY_NAMES = ['moon', 'earth'] as const;
export type BodyName = (typeof BODY_NAMES)[number];

export interface BodyFacts {
  readonly name: BodyName;
  /** As in "the Moon" and "Moon-fixed". */
  readonly title: 'Moon' | 'Earth';
  /** As in "a lunar orbit". */
  readonly adjective: string;
  /** Its level surface. */
  readonly geoid: string;
  /** m³/s² and m, as its gravity models have them. */
  readonly gm: number;
  readonly radius: number;
  /** Kaula's rule: a coefficient of degree n is about this over n². */
  readonly kaula: number;
  /** In which its runs count time: that of its missions' files, and never one with leap seconds. */
  readonly timeScale: Exclude<TimeScale, 'utc'>;
  /** Of A and B, where the input names no mission. */
  readonly spacecraft: readonly [string, string];
}

/** Seconds: of a circular orbit at the surface. */
export const surfacePeriod = ({ gm, radius }: Pick<BodyFacts, 'gm' | 'radius'>): number =>
  2 * Math.PI * Math.sqrt(radius ** 3 / gm);

export const BODY_FACTS: Readonly<Record<BodyName, BodyFacts>> = {
  moon: {
    name: 'moon',
    title: 'Moon',
    adjective: 'lunar',
    geoid: 'selenoid',
    gm: MOON_GM,
    radius: MOON_RADIUS,
    kaula: 2.5e-4,
    timeScale: 'tdb',
    spacecraft: ['Ebb', 'Flow'],
  },
  earth: {
    name: 'earth',
    title: 'Earth',
    adjective: 'Earth',
    geoid: 'geoid',
    // The TT-compatible GM and the radius that satellite models have shared since JGM-1.
    gm: 3.986004415e14,
    radius: 6_378_136.3,
    kaula: 1e-5,
    timeScale: 'gps',
    spacecraft: ['GRACE A', 'GRACE B'],
  },
};
