import type { RangingKind, StreamName } from '../../base/records.js';
import { DAY, HOUR, toIso } from '../../physics/time.js';

export const NO_VALUE = '–';

export const STREAM_LABELS: Record<StreamName, string> = {
  ranging: 'Ranging',
  'orbit-a': 'Orbit A',
  'orbit-b': 'Orbit B',
};
export const OBSERVABLE_LABELS: Record<RangingKind, string> = {
  range: 'Range',
  rate: 'Range rate',
  acceleration: 'Range acceleration',
};

export interface Unit {
  readonly name: string;
  /** In SI. */
  readonly size: number;
}

/** Of about the size of the ranging's noise. */
export const NOISE_UNITS: Record<RangingKind, Unit> = {
  range: { name: 'µm', size: 1e-6 },
  rate: { name: 'µm/s', size: 1e-6 },
  acceleration: { name: 'µm/s²', size: 1e-6 },
};

export const formatCount = (count: number): string => count.toLocaleString('en');
export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
export const formatTime = (time: number): string => toIso(time).replace('T', ' ');
export const formatTimeOfDay = (time: number): string => toIso(time).slice(-8);
export const formatWithoutYear = (time: number): string => formatTime(time).slice(5);

export function formatNumber(value: number, digits: number = 3): string {
  if (!Number.isFinite(value)) return NO_VALUE;
  return Number(value.toPrecision(digits)).toString().replace('-', '−');
}

/** With an exponent where it is very small or large. */
export function formatValue(value: number, digits: number = 4): string {
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e7)) return formatNumber(value, digits);
  const [mantissa, exponent] = value.toExponential(digits - 1).split('e');
  return `${formatNumber(Number(mantissa), digits)} × ${formatPowerOfTen(Number(exponent))}`;
}

export function formatNoise(value: number, observable: RangingKind): string {
  const { name, size } = NOISE_UNITS[observable];
  return `${formatNumber(value / size)} ${name}`;
}

export const formatLength = (metres: number): string =>
  metres >= 1 ? `${formatNumber(metres)} m` : `${formatNumber(1000 * metres)} mm`;

const PLACE_DECIMALS = 1;

/** The place that `formatPlace` names. */
export const roundedPlace = (longitude: number, latitude: number): [number, number] => [
  Number(longitude.toFixed(PLACE_DECIMALS)),
  Number(latitude.toFixed(PLACE_DECIMALS)),
];

export function formatPlace(longitude: number, latitude: number): string {
  const angle = (value: number, sides: string): string =>
    `${Math.abs(value).toFixed(PLACE_DECIMALS)}° ${sides[value < 0 ? 1 : 0]}`;
  return `${angle(latitude, 'NS')}, ${angle(longitude, 'EW')}`;
}

const DURATIONS = [
  [DAY, 'd'],
  [HOUR, 'h'],
  [60, 'min'],
] as const;

export function formatDuration(duration: number): string {
  const [seconds, unit] = DURATIONS.find(([length]) => duration >= length) ?? [1, 's'];
  return `${formatNumber(duration / seconds)} ${unit}`;
}

/** To the minute, since it is a guess. */
export function formatTimeLeft(seconds: number): string {
  if (seconds < 60) return 'under 1 min';
  return seconds < 2 * HOUR ? `${Math.round(seconds / 60)} min` : `${formatNumber(seconds / HOUR, 2)} h`;
}

/** Mission seconds a second, as in `6 h/s`. */
export function formatSpeed(speed: number): string {
  if (speed === Infinity) return 'maximum';
  return speed === 1 ? 'real time' : `${formatDuration(speed)}/s`;
}

export function formatPowerOfTen(exponent: number): string {
  return `10${String(exponent).replace(/./g, (sign) => (sign === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(sign)]))}`;
}
