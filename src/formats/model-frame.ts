// What a model's header says of its axes, its data and its doubts, for which no format has keys but ebbflow's own .gfc.
import type { Doubt } from '../base/doubt.js';
import type { GravityField } from '../physics/field.js';
import { bodyWithScale } from './model-scale.js';
import type { Warn } from './warn.js';

const FRAME_LINE = /^\s*(?:reference_)?frame\s+/i;

const frameLineOf = (header: readonly string[]): string | undefined =>
  header.findLast((line) => FRAME_LINE.test(line));

/** A `frame` line counts where there is one, and else the header's free text. */
function statedFrame(header: readonly string[]): GravityField['frame'] {
  const text = frameLineOf(header) ?? header.join(' ');
  const meanEarth = /mean[\s_-]*earth|MOON_ME|frame\s+ME\b/i.test(text) && !/principal|MOON_PA/i.test(text);
  const numbers = new Set(
    Array.from(text.matchAll(/(?<![a-z])DE[ -]?(4\d\d)(?!\d)/gi), (match) => Number(match[1])),
  );
  const de = numbers.size === 1 ? [...numbers][0] : undefined;
  return meanEarth || de !== undefined ? { meanEarth, de } : undefined;
}

/** A real model's free text may tell of simulations, so only a `data` or `comment` line counts. */
function isSimulated(header: readonly string[]): boolean {
  if (header.some((line) => /^\s*data\s+measured\b/i.test(line))) return false;
  return header.some((line) => /^[\s#]*(?:data\s+|comment\s.*\b)simulated\b/i.test(line));
}

function doubtsIn(header: readonly string[]): Doubt[] | undefined {
  const doubts = header.flatMap((line) => {
    const [, kind, text] = /^\s*doubt_\d+\s+([\w-]+): (.*\S)/.exec(line) ?? [];
    return text ? { kind, text } : [];
  });
  return doubts.length > 0 || header.some((line) => /^\s*doubts\s+none\s*$/.test(line)) ? doubts : undefined;
}

/** None for a field that has not been judged. */
export function doubtLines({ doubts }: Pick<GravityField, 'doubts'>): Record<string, string> {
  const lines = doubts?.map(({ kind, text }, k) => [`doubt_${k + 1}`, `${kind}: ${text}`] as const);
  return lines ? { doubts: String(lines.length || 'none'), ...Object.fromEntries(lines) } : {};
}

/** Whoever uses a model hears them. */
export function repeatDoubts({ doubts = [] }: Pick<GravityField, 'doubts'>, warn: Warn): void {
  for (const { kind, text } of doubts) warn(`has a doubt (${kind}): ${text}`);
}

export function statementsIn(
  header: readonly string[],
): Pick<GravityField, 'frame' | 'frameName' | 'simulated' | 'doubts'> {
  const doubts = doubtsIn(header);
  const frameName = frameLineOf(header)?.replace(FRAME_LINE, '').trim();
  return {
    frame: statedFrame(header),
    ...(frameName && { frameName }),
    ...(isSimulated(header) && { simulated: true }),
    ...(doubts && { doubts }),
  };
}

/** In words. Undefined if the file does not tell. */
export function describeFrame(field: GravityField): string | undefined {
  const { frame, frameName } = field;
  if (frameName || !frame || bodyWithScale(field)?.name !== 'moon') return frameName;
  return `${frame.meanEarth ? 'mean-Earth' : 'principal'} axes${frame.de ? ` of DE${frame.de}` : ''}`;
}

/** The lines for the head of a .gfc file that `statementsIn` reads back. */
export function statementsOf(field: GravityField): Record<string, string> {
  const frame = describeFrame(field);
  return { ...doubtLines(field), ...(frame && { frame }), ...(field.simulated && { data: 'simulated' }) };
}
