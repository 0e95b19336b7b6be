// How people name a time scale or a zone, in a cell or in the lines above a table.
import { HOUR } from '../physics/time.js';
import { scaleNamed, type TimeScale } from '../physics/time-scales.js';
import { quoted } from './fields.js';

export interface Zone {
  readonly scale: TimeScale;
  /** Seconds by which its clocks are ahead of UTC. */
  readonly offset?: number;
}

const SYNONYMS: readonly (readonly [RegExp, TimeScale])[] = [
  [/^(?:ut|zulu|etc\/(?:utc|gmt)|coordinated universal|universal time,? coordinated)$/i, 'utc'],
  [/^gpst$/i, 'gps'],
  [/^(?:tdt|terrestrial)$/i, 'tt'],
  [/^(?:barycentric dynamical|ephemeris)$/i, 'tdb'],
  [/^international atomic$/i, 'tai'],
];

/** From `UTC`, `GPS time`, `UTC+2` or `-05:00`. */
export function zoneNamed(text: string): Zone | undefined {
  const name = text.trim().replace(/[ _-]?time$/i, '');
  const [, sign, hours, minutes = 0] = /^(?:utc|gmt)? ?([+-])([01]?\d)(?::?([0-5]\d))?$/i.exec(name) ?? [];
  if (sign)
    return { scale: 'utc', offset: Number(`${sign}1`) * (Number(hours) * HOUR + Number(minutes) * 60) };
  const scale = scaleNamed(name) ?? SYNONYMS.find(([pattern]) => pattern.test(name))?.[1];
  return scale && { scale };
}

const NAME = String.raw`(?:utc|gmt) ?[+-]\d\d?(?::?\d\d)?|utc|gmt|gpst?|tai|tdb|tdt|tt`;
/** As in "Time zone: UTC" and "TIME_SYSTEM = GPS". Whatever follows is meant as a scale. */
const KEY =
  /(?<![a-z])(?:time[ _-]?(?:scale|system|sys|zone|standard)|tz)(?![a-z])[\s:=,;"'([]*(?:is )?([^,;"'()[\]]*)/i;
const STATEMENTS = [
  // "Times are given in UTC", "time: GPS" and "epochs (TDB)"
  new RegExp(
    String.raw`(?<![a-z])(?:time(?:s| ?tags?| ?stamps?| base| reference)?|epochs?|dates?)(?:[\s:=,;"([]|\b(?:are|is|all|given|expressed|in|as)\b)+(${NAME})(?![a-z\d])`,
    'i',
  ),
  // "UTC times", and a line that holds nothing else
  new RegExp(
    String.raw`(?<![a-z]|(?:from|not|to) )(${NAME})[ _-]time(?:s|stamps?|[ -]tags?)?\b(?![\s:=]*\d)`,
    'i',
  ),
  new RegExp(String.raw`^\W*(${NAME})\W*$`, 'i'),
];
/** But not behind a clock, as in "made at 12:00 UTC". */
const MENTION = /(?<!\d ?)\b(UTC|GMT|TAI|TDB|TT|UT1|TCB|TCG|[Ll]ocal time)\b/;

export interface TitleZone {
  readonly zone?: Zone;
  /** What may name a scale, and was not understood. */
  readonly unread?: string;
}

/** What the lines above a table say of its times. A mere mention of `assumed` needs no remark. */
export function zoneInTitle(lines: readonly string[], assumed: TimeScale): TitleZone {
  let unread: string | undefined;
  for (const line of lines) {
    const value = KEY.exec(line)?.[1].trim().replace(/\.$/, '');
    const names = value
      ? [value, value.split(/\s+(?![+-])/)[0]]
      : STATEMENTS.map((form) => form.exec(line)?.[1] ?? '');
    const zone = names.map(zoneNamed).find(Boolean);
    if (zone) return { zone };
    const mention = MENTION.exec(line)?.[1];
    if (value || (mention !== undefined && scaleNamed(mention) !== assumed))
      unread ??= quoted(line.replace(/^[\s#]+|[\s,;]+$/g, ''));
  }
  return { unread };
}
