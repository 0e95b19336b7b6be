// The real GRACE day in ../shared.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { fromIso } from '#dist/physics/time.js';
import { tarOf } from './archives.js';
import { binaryOrbit, binaryOther, binaryRanging } from './level1b-files.js';
import { shared } from './shared.js';

export const EGM2008 = shared('data/gravity/EGM2008_120.gfc');
/** The day's CSV files as a command's input, with the file of Earth orientation last. */
export const DAY = [
  shared('data/grace-2003'),
  ...'--body earth --orbit-frame body-fixed --time-scale gps'.split(' '),
  '--eop',
  shared('data/earth/eopc04_14_IAU2000.62-now.txt'),
];

const rowsOf = (name: string) =>
  readFileSync(shared(`data/grace-2003/${name}`), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map((cell, i) => (i === 0 ? fromIso(cell) : Number(cell))));

const nameOf = (product: string, craft: string, ending = 'dat') =>
  `${product}_2003-02-10_${craft}_02.${ending}`;

/** As its archive ships it: one tar.gz of binary files, written from the CSV. */
export function graceDayArchive() {
  const orbits = rowsOf('orbits.csv');
  const orbit = (craft: string, first: number) => {
    const name = nameOf('GNV1B', craft);
    return [
      name,
      binaryOrbit(
        name,
        craft,
        orbits.map((row) => [row[0], ...row.slice(first, first + 3)]),
      ),
    ];
  };
  const other = (product: string) => [nameOf(product, 'A'), binaryOther(product, nameOf(product, 'A'))];
  // The CSV has no corrections. The ionosphere's column is not 0, since it must not be added.
  const ranging = rowsOf('ranging.csv').map((row) => [...row, 12.5, 0, 0, 0, 0, 0, 0, 0]);
  return gzipSync(
    tarOf([
      other('ACC1B'),
      orbit('A', 1),
      orbit('B', 4),
      [nameOf('KBR1B', 'X'), binaryRanging(nameOf('KBR1B', 'X'), ranging)],
      [nameOf('KBR1B', 'X', 'rpt'), 'a report\n'],
      other('SCA1B'),
      other('THR1B'),
    ]),
  );
}
