import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { readGravityModel } from '#dist/formats/gravity-model.js';

/** It may repeat a run's doubts, which the field then has, but gives no other warning. */
export const readModel = (path: string) =>
  readGravityModel(path, (message) => {
    if (!message.includes(': has a doubt (')) throw new Error(message);
  });

export const readTable = (path: string) =>
  parse(readFileSync(path), { columns: true }) as Record<string, string>[];

export const readResults = (out: string) => ({
  summary: JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')),
  flags: readTable(join(out, 'flags.csv')),
  arcs: readTable(join(out, 'arcs.csv')),
});
