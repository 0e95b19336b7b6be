// The simulated days and runs that an earlier release stored: eight hours with every kind of fault.
import { join } from 'node:path';
import { fromFiles, simulate } from 'ebbflow';

export const released = (...parts: string[]) =>
  join(import.meta.dirname, '..', 'store', 'release-67c697e', ...parts);
export const DAYS = released('days');
export const dayFile = (name: string) => join(DAYS, '2012_03_01', `${name}_04.asc.gz`);
export const RANGING = dayFile('kbr1c_2012_03_01_x');

export const ignore = () => undefined;
export const faultyDays = () => fromFiles(DAYS, { onWarning: ignore });

export async function listOf<T>(items: AsyncIterable<T>) {
  const list: T[] = [];
  for await (const item of items) list.push(item);
  return list;
}

/** A clean simulated mission, with its records in one list. */
export async function cleanMission(days: number) {
  const mission = await simulate({ degree: 3, forces: ['earth'], days, sampling: 30 });
  const records = (await listOf(mission.read())).flat();
  const ofKind = (wanted: string) => records.filter(({ kind }) => kind === wanted);
  return { mission, records, ofKind, span: { ...mission.span, simulated: true } };
}
