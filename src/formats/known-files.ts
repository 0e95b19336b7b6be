// Files that are easily given in the place of another, so that a reader can say in one line what it was given.
import { InputError } from '../base/input-error.js';
import { quiet, readBytes } from './bytes.js';
import { startOf } from './chunks.js';
import { HEAD_ROWS } from './head-sample.js';
import { entriesOf, isHeaderEnd } from './level1b-header.js';
import { codeInName, productOf } from './level1b-product.js';
import { firstLines } from './lines.js';
import { isLogHeader } from './manoeuvre-log.js';

export interface RecognisedFile {
  /** The option that reads it, if one does. */
  readonly option?: '--manoeuvres' | '--eop';
  /** What it is, as the rest of a sentence that begins with its name. */
  readonly cause: string;
  /** It may hold what the user wants read, whatever its name says. */
  readonly isMisplaced?: boolean;
  /** The code of a Level-1B product; empty if nothing names it. */
  readonly product?: string;
}

export const A_MODEL = 'is a gravity model';

/** By the first bytes, as Latin-1. */
const MARKS: readonly (readonly [RegExp, string])[] = [
  [/^(?:DAF\/|NAIF\/DAF|DAFETF)/, 'is a SPICE kernel, and needs its own --kernel'],
  [/^KPL\//, 'is a SPICE text kernel, of which none is needed'],
  [
    /^(?:BZh\d|\xfd7zXZ|\(\xb5\/\xfd|7z\xbc\xaf|Rar!|.[\x8b\x9d][^\n]{0,62}\0)/,
    'is packed in a way that is not read; unpack it first',
  ],
  [/^\xd0\xcf.\xe0/, 'is a spreadsheet or another office document, which must be saved as CSV'],
  [/^(?:\x89HDF|CDF)/, 'is an HDF or NetCDF file, which is not read'],
  [/^\s*<(?:!doctype html|html)/i, 'is a web page, perhaps from a download that failed'],
  [/^version \S+git-lfs/, 'is a Git LFS pointer, not the file itself'],
  [
    /^(?:\xef\xbb\xbf)?\s*\{[^]*(?:Horizons|\$\$SOE)/,
    'is Horizons\' answer in JSON, and only its text is read: ask with format=text, or save the value of "result"',
  ],
];

/** By any of the first lines. */
const LINES: readonly (readonly [RegExp, string])[] = [
  [
    /<(?:\w+:)?Product_(?:Observational|Ancillary|Bundle|Collection)\b|pds\.nasa\.gov\/pds4/,
    'is a PDS4 label, which is not read: give the file that it describes, or for an image its PDS3 label (.lbl)',
  ],
  [/^\s*PDS_VERSION_ID\s*=/, 'is a PDS3 label: give the file that it describes'],
  [/^\s*(?:end_of_head|product_type\s+gravity_field|POTFIELD|GRCO[EF][F2]\s)/i, A_MODEL],
  [/^#[a-d][PV]\d{4} /, 'is an SP3 orbit, a format that is not read'],
  [/^\s*CCSDS_OEM_VERS\s*=|^\$\$SOE/, 'is a table of states, which belongs among the input'],
];

/** What some products hold. */
const CONTENTS: readonly (readonly [RegExp, string])[] = [
  [/^(?:KBR1[BC]|LRI1B)/, 'ranging, which belongs among the input'],
  [/^GN[IV]1B/, 'an orbit, which belongs among the input'],
  [
    /^THR/,
    'the firings of the attitude thrusters, which are not used: they come minutes apart, and would cut every arc',
  ],
  [/^AC[CTH]/, 'accelerometer data, which are not used'],
  [/^SCA/, "the star cameras' attitude, which is not used"],
  [/^MAS/, "the spacecraft's mass, which is not used in this form"],
];

function level1bProduct(path: string, lines: readonly string[]): RecognisedFile | undefined {
  const end = lines.findIndex(isHeaderEnd);
  const entries = entriesOf(end < 0 ? lines : lines.slice(0, end));
  if (!entries.has('PRODUCER AGENCY') && !entries.has('NUM_RECORDS')) return undefined;
  const isThruster = /thruster/i.test(entries.get('TITLE') ?? '');
  const product = productOf(path, entries)?.code ?? codeInName(path) ?? (isThruster ? 'THR1B' : undefined);
  const content = CONTENTS.find(([code]) => code.test(product ?? ''))?.[1];
  const what = product === undefined ? 'a Level-1B product' : `the Level-1B product ${product}`;
  return { product: product ?? '', cause: `is ${what}${content ? `: ${content}` : ', which is not used'}` };
}

/** Undefined for a file that is none of them. */
export async function knownFile(path: string): Promise<RecognisedFile | undefined> {
  const mark = (await startOf(readBytes(path, quiet))).toString('latin1');
  const byMark = MARKS.find(([pattern]) => pattern.test(mark))?.[1];
  if (byMark !== undefined) return { cause: byMark };
  const lines = (await firstLines(path, HEAD_ROWS)).lines.slice(0, HEAD_ROWS);
  if (lines.some(isLogHeader))
    return {
      option: '--manoeuvres',
      isMisplaced: true,
      cause: 'is a log of manoeuvres, and needs --manoeuvres',
    };
  if (lines.some((line) => /<oem\b/i.test(line)))
    return { isMisplaced: true, cause: 'is an OEM in XML, and only the text form (KVN) is read' };
  const cause = LINES.find(([pattern]) => lines.some((line) => pattern.test(line)))?.[1];
  if (cause !== undefined) return { cause };
  const isEop = lines.some((line) => /\bUT1-UTC\b/.test(line));
  return (
    level1bProduct(path, lines) ??
    (isEop ? { option: '--eop', cause: 'holds Earth orientation parameters, and needs --eop' } : undefined)
  );
}

/** Throws for a file that is known to be something else than `option` reads. */
export async function refuseOtherFile(path: string, option: string): Promise<void> {
  const known = await knownFile(path);
  if (known && known.option !== option)
    throw InputError.at(path, undefined, `is not for ${option}: it ${known.cause}`);
}
