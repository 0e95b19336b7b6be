// GRACE-FO ranges by microwave and by laser. The two differ in bias, sampling and noise, so a run takes one.
import type { DataFile } from '../../formats/data-file.js';
import { LASER_PRODUCT } from '../../formats/level1b-product.js';

export const INSTRUMENTS = ['kbr', 'lri'] as const;
export type Instrument = (typeof INSTRUMENTS)[number];

export const INSTRUMENT_PRODUCTS: Readonly<Record<Instrument, string>> = {
  kbr: 'KBR1B or KBR1C',
  lri: LASER_PRODUCT,
};

/** Undefined for orbits, and for ranging in CSV, which may be of either. */
function instrumentOf({ stream, mission, product }: DataFile): Instrument | undefined {
  if (stream !== 'ranging' || !mission) return undefined;
  return product === LASER_PRODUCT ? 'lri' : 'kbr';
}

/** The files without those of the other instrument, and a line that names these. By default the microwave's serve, if there are any. */
export function ofOneInstrument<F extends DataFile>(
  files: readonly F[],
  wanted: Instrument | undefined,
): { serving: F[]; remark?: string } {
  const chosen = wanted ?? (files.some((file) => instrumentOf(file) === 'kbr') ? 'kbr' : 'lri');
  const serves = (file: F): boolean => (instrumentOf(file) ?? chosen) === chosen;
  const other = files.find((file) => !serves(file));
  return {
    serving: files.filter(serves),
    remark:
      other &&
      `The ${chosen === 'kbr' ? "laser's" : "microwave's"} ranging, ${other.product}, is passed over; --ranging ${instrumentOf(other)} takes it.`,
  };
}
