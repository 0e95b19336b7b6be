import { expect, test } from 'vitest';
import { readGravityModel } from '#dist/formats/gravity-model.js';
import { readTopography } from '#dist/formats/topography.js';
import { headerTrials } from './header-trials.js';

const { outcome, tries } = headerTrials();

const VALUES = { n: 2, m: 2, C: 3e-5, S: 7e-8, c: 1e-9, s: 2e-9, o: 5e-10 };
/** `order` has a letter of VALUES for each column. */
const rowsOf = (order: string, between = ' ', before = '') =>
  [0, 1, 2]
    .map((m) => before + [...order].map((letter) => ({ ...VALUES, m })[letter]).join(between))
    .join('\n');
const plain = (titles: string, order: string, between = ' ') =>
  `4902.8 1738.0\n${titles}\n${rowsOf(order, between)}`;
const gfc = (titles: string, order: string) =>
  `gravity_constant 4.9e12\nradius 1738000\n${titles}\nend_of_head\n${rowsOf(order, ' ', 'gfc ')}`;
const sectorial = async (path: string, warn) => {
  const { c, s, errors } = await readGravityModel(path, warn);
  return [c[5], s[5], errors?.c[5], errors?.s[5]];
};
tries(
  'gravity models',
  sectorial,
  [3e-5, 7e-8, 1e-9, 2e-9],
  [
    plain('n m C sigmaC S sigmaS', 'nmCcSs'),
    plain('# order degree Snm Cnm dS dC', 'mnSCsc'),
    plain('n m C sigma S sigma', 'nmCcSs'),
    plain('l m C S S err C err', 'nmCSsc'),
    plain('C;S;sigma C;sigma S;n;m', 'CScsnm', ';'),
    plain('deg,ord,cos,cos_std,sin,sin_std', 'nmCcSs', ','),
    plain('# The coefficients S and C of order m and degree n', 'nmCScs'),
    `# Columns: n, m, S, C, sigma_S, sigma_C\n${plain('', 'nmSCsc')}`,
    `1738.0, 4902.8, 0.0, 2, 2, 1, 0.0, 0.0\nn,m,C,sigmaC,S,sigmaS\n${rowsOf('nmCcSs', ',')}`,
    gfc('key L M C sigma C S sigma S', 'nmCcSs'),
    gfc('key L M C S sigma C sigma S t0[yyyymmdd] t1[yyyymmdd] period[y]', 'nmCScs'),
  ],
  [
    [plain('n m C S Cdot Sdot', 'nmCSoo'), '"Cdot", "Sdot" are not understood'],
    [plain('n m a b', 'nmCS'), '"a", "b" are not understood'],
    [plain('m n a b', 'mnCS'), 'name the columns'],
    [plain('n m C[1e-6] S[1e-6]', 'nmCS'), '"C[1e-6]"'],
    [`${plain('n m C S', 'nmCS')}ppm`, '"7e-8ppm"'],
  ],
);

test('columns that are not understood do not pass for sigmas', async () =>
  expect((await outcome(sectorial, plain('n m C S Cdot Sdot', 'nmCSoo'))).value).toEqual([
    3e-5,
    7e-8,
    undefined,
    undefined,
  ]));

const shape = async (path: string, warn) => (await readTopography(path, 2, warn)).shape.s[2];
tries(
  'shapes',
  shape,
  -400,
  [
    'n m C sigmaC S sigmaS\n0 0 1737000 1 0 0\n1 1 -1000 1 -400 1',
    'S [km],C [km],order,degree\n0,1737,0,0\n-0.4,-1,1,1',
  ],
  [['n m C S\n0 0 1737km 0', '"1737km"']],
);
