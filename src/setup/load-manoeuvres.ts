import { readManoeuvreList } from '../formats/manoeuvre-list.js';
import type { Manoeuvre } from '../operators/manoeuvres.js';
import type { Warn } from '../formats/bytes.js';

export async function loadManoeuvres(
  { manoeuvres }: { manoeuvres?: string },
  warn: Warn,
): Promise<Manoeuvre[]> {
  return manoeuvres === undefined ? [] : readManoeuvreList(manoeuvres, warn);
}
