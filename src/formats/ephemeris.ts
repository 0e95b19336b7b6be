// What the formats of one spacecraft's states have in common: they name their object, centre, frame and time scale.
import { InputError } from '../base/input-error.js';
import type { StreamName } from '../base/records.js';
import { BODY_FACTS, type BodyName } from '../physics/bodies/facts.js';
import type { TimeScale } from '../physics/time-scales.js';
import type { CsvLayout } from './csv-rows.js';
import { PLAIN_TIMES } from './csv-time.js';
import { quoted } from './fields.js';
import { craftInFileName, craftOfObject } from './spacecraft-names.js';

/** The file is sound, but of no use to a run, which may do without it. */
export class UnusableFile extends InputError {
  constructor(path: string, cause: string) {
    super(`${path}: ${cause}`);
  }
}

export function craftOf(path: string, object: string | undefined): StreamName {
  const stream = craftOfObject(object ?? '') ?? craftInFileName(path);
  if (stream) return stream;
  const own = object === undefined ? 'its header' : `its object ${quoted(object)}`;
  throw new UnusableFile(
    path,
    `neither ${own} nor its name tells the spacecraft: put _a or _b in the file's name`,
  );
}

export function bodyAt(path: string, centre: string): BodyName {
  const name = centre.trim().toLowerCase();
  if (Object.hasOwn(BODY_FACTS, name)) return name as BodyName;
  const bodies = Object.keys(BODY_FACTS).join(' or the ');
  throw new UnusableFile(
    path,
    `its positions are about ${quoted(centre)}, and must be about the centre of the ${bodies}`,
  );
}

/** For rows that have been cut into a time and x, y and z, in a unit of so many `metres`. */
export const stateLayout = (scale: TimeScale, metres: number): CsvLayout => ({
  delimiter: ' ',
  decimalComma: false,
  firstLine: 1,
  width: 4,
  timeColumns: [0],
  timeFormat: { ...PLAIN_TIMES, scale, headerStates: true },
  values: ['x', 'y', 'z'].map((name, k) => ({ name, index: 1 + k, scale: metres })),
});

export const isSimulated = (header: string): boolean => /\bsimulated\b/i.test(header);
