// Which product a Level-1B file is. `FILE TYPE` names only the layout of the records, which products share.
import { basename } from 'node:path';

export const LASER_PRODUCT = 'LRI1B';

/** The YAML header holds no product code. */
const TITLES: readonly (readonly [RegExp, string])[] = [
  [/Level-1B K-Band Ranging/i, 'KBR1B'],
  [
    /Level-1B (?:Laser Ranging(?: Interferometer| Instrument)?|LRI)(?: \(LRI\))?(?: Ranging)?(?: Data)?\W*$/i,
    LASER_PRODUCT,
  ],
  [/Level-1B Intermediate GPS Navigation/i, 'GNI1B'],
  [/Level-1B GPS Navigation/i, 'GNV1B'],
];

/** A product that is read, or else any product in a name of the archive's form, which goes on with a date. */
const IN_NAME =
  /^(?:KBR1[BC]|LRI1B|GN[IV]1B)(?![A-Z\d])|^[A-Z]{2}[A-Z\d][01][A-Z\d](?=_\d{4}[-_]\d\d[-_]\d\d_[A-DXY]_)/;
/** Layouts that hold neither ranging nor an orbit, whatever the file has been renamed to. */
const OTHER_LAYOUT = /^(?:ACC|AHK|CLK|IHK|MAG|MAS|SCA|THR|TIM|TNK|USO)/;

export const codeInName = (name: string): string | undefined =>
  IN_NAME.exec(basename(name).toUpperCase())?.[0];

/** A code such as KBR1C, and whether a name gave it. Undefined for what is no Level-1B header. */
export function productOf(
  path: string,
  entries: ReadonlyMap<string, string>,
): { code: string; isNamed: boolean } | undefined {
  const named = (code: string | undefined): ReturnType<typeof productOf> =>
    code === undefined ? undefined : { code, isNamed: true };
  if (entries.has('NUM_RECORDS')) {
    const title = entries.get('TITLE');
    return named(
      // The laser's title is not known for certain, so its name counts too.
      title === undefined || codeInName(path) === LASER_PRODUCT
        ? codeInName(path)
        : TITLES.find(([pattern]) => pattern.test(title))?.[1],
    );
  }
  const layout = [...entries.keys()].map((key) => /^FILE TYPE IP(\w+)F$/.exec(key)?.[1]).find(Boolean);
  if (layout === undefined && !entries.has('PRODUCER AGENCY')) return undefined;
  const byName =
    codeInName(entries.get('FILENAME') ?? '') ??
    (OTHER_LAYOUT.test(layout ?? '') ? undefined : codeInName(path));
  if (byName !== undefined || layout === undefined) return named(byName);
  return {
    code: layout.replace(/^(KBR|LRI|GNI|GNV)1X$/, (_, family: string) => `${family}1B`),
    isNamed: false,
  };
}
