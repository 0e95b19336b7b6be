// What a file is that holds no records, so that it can be passed over with a reason.
import { basename } from 'node:path';
import { quiet, readBytes } from './bytes.js';
import { startOf } from './chunks.js';
import { tableFault } from './csv-table.js';
import { HEAD_ROWS } from './head-sample.js';
import { knownFile } from './known-files.js';
import { firstLines } from './lines.js';

/** `clutter` names the kind, if an archive's day always has such files. */
export interface OtherFile {
  readonly cause: string;
  readonly clutter?: string;
  /** The code of a Level-1B product. */
  readonly product?: string;
}

export const NOT_DATA =
  'not a Level-1B ranging or orbit file, a Horizons table or an OEM, nor CSV whose columns a header row or --columns names';

const CLUTTER: readonly (readonly [clutter: string, name: RegExp, line?: RegExp])[] = [
  ['labels', /\.(?:lbl|lblx|xml|cat|fmt)$/i, /^\s*PDS_VERSION_ID\s*=/],
  ['checksums', /\.(?:md5|sha\d+|cksum)(?:sum)?$|^(?:md5|sha\d+|check)sums?\b/i, /^[\da-f]{32,128} [ *]\S/i],
  ['reports', /\.rpt$|^(?:aa)?readme\b|^errata\b/i],
];
/** Such as SCA1B_2012-03-01_A_04. */
const PRODUCT_NAME = /^([a-z]{2}[a-z\d][01][a-z\d])_\d{4}[-_]\d\d[-_]\d\d_[a-dxy]_/i;
const NOT_CLUTTER = /^(?:KBR1[BC]|LRI1B|GN[IV]1B|MAS00)$/i;
const OTHER_PRODUCTS = 'other Level-1B products';

const plainName = (path: string): string => basename(path).replace(/\.gz$/i, '');

/** An archive's day has many such files, and they need not be opened. */
export function clutterByName(path: string): OtherFile | undefined {
  const product = PRODUCT_NAME.exec(plainName(path))?.[1].toUpperCase();
  if (product === undefined) return undefined;
  const clutter = CLUTTER.find(([, pattern]) => pattern.test(plainName(path)))?.[0];
  if (clutter) return { cause: NOT_DATA, clutter };
  return NOT_CLUTTER.test(product) ? undefined : { cause: NOT_DATA, clutter: OTHER_PRODUCTS, product };
}

export async function otherFile(path: string): Promise<OtherFile> {
  const name = plainName(path);
  const { cause, product, isMisplaced } = (await knownFile(path)) ?? {};
  const lines = (await firstLines(path, HEAD_ROWS)).lines.slice(0, HEAD_ROWS);
  const clutter = CLUTTER.find(([, pattern, line]) => pattern.test(name) || line?.test(lines[0] ?? ''))?.[0];
  if (clutter && !isMisplaced) return { cause: cause ?? NOT_DATA, clutter };
  if (cause !== undefined)
    return product === undefined ? { cause } : { cause, clutter: OTHER_PRODUCTS, product };
  if ((await startOf(readBytes(path, quiet))).length === 0) return { cause: 'is empty' };
  const named = PRODUCT_NAME.exec(name)?.[1].toUpperCase();
  if (named !== undefined) return { cause: `is named as ${named}, but lacks the header of that product` };
  return { cause: tableFault(lines) ?? NOT_DATA };
}
