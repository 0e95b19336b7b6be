import { DAY, HOUR, toIso } from '../../moon/time.js';

export const NO_VALUE = '–';

export const formatCount = (count: number): string => count.toLocaleString('en');
export const formatTime = (time: number): string => toIso(time).replace('T', ' ');

const DURATIONS = [
  [DAY, 'd'],
  [HOUR, 'h'],
  [60, 'min'],
] as const;

/** Mission seconds a second, as in `6 h/s`. */
export function formatSpeed(speed: number | 'max'): string {
  if (speed === 'max') return 'maximum';
  if (speed === 1) return 'real time';
  const [seconds, unit] = DURATIONS.find(([length]) => speed >= length) ?? [1, 's'];
  return `${(speed / seconds).toLocaleString('en', { maximumSignificantDigits: 3 })} ${unit}/s`;
}

export function formatPowerOfTen(exponent: number): string {
  return `10${String(exponent).replace(/./g, (sign) => (sign === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(sign)]))}`;
}
