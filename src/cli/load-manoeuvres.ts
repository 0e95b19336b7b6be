import { readManoeuvreList } from '../formats/manoeuvre-list.js';
import type { Manoeuvre } from '../operators/manoeuvres.js';
import { digest } from './run-folder.js';
import { warn } from './terminal.js';

export async function loadManoeuvres({ manoeuvres }: { manoeuvres?: string }): Promise<Manoeuvre[]> {
  return manoeuvres === undefined ? [] : readManoeuvreList(manoeuvres, warn);
}

/** For a run's settings: by content, so that the file may move. */
export function describeManoeuvres(listed: readonly Manoeuvre[]): { manoeuvres: string } {
  const checksum = digest(listed.map(({ start, end }) => Float64Array.of(start, end)));
  return { manoeuvres: listed.length === 0 ? 'none' : `${listed.length}, checksum ${checksum}` };
}
