import { radialPiece, radialTerms } from '#dist/physics/gridded/radial-terms.js';
import { describe, expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { inThisThread, sharedArray, sharedCopy } from '#dist/base/tasks.js';
import { dot } from '#dist/linalg/matrix.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { MOON_GM, MOON_RADIUS } from '#dist/physics/constants.js';
import { coefficientIndex, withDegree, zeroCoefficients } from '#dist/physics/field.js';
import { Gravity } from '#dist/physics/gravity.js';
import { DIRECT_DEGREE, fieldGrid, fieldGridBytes } from '#dist/physics/gridded/field-grid.js';
import { GriddedGravity } from '#dist/physics/gridded/gridded-gravity.js';
import { PointOperator } from '#dist/physics/gridded/point-operator.js';
import { gridTasks } from '#dist/physics/gridded/tasks.js';
import { sharedTable, sharedTest } from '../support/shared.js';
import { distance, largest, sharedModel } from './reference.js';

const MOON = { gm: MOON_GM, radius: MOON_RADIUS };
const EARTH = { gm: 3.986004415e14, radius: 6_378_136.3 };
const MANY = 1e6;
const tasks = inThisThread(gridTasks());

const point = (r: number, colatitude: number, longitude: number) => [
  r * Math.sin(colatitude) * Math.cos(longitude),
  r * Math.sin(colatitude) * Math.sin(longitude),
  r * Math.cos(colatitude),
];

function scattered(count: number, low: number, high: number) {
  const random = new Random(count, 'points');
  return Array.from({ length: count }, () =>
    point(random.uniform(low, high), Math.acos(random.uniform(-1, 1)), random.uniform(-Math.PI, Math.PI)),
  );
}

/** On both poles, at ever greater distances from them, and on either side of longitudes 0° and 180°. */
const awkward = (r: number) => [
  ...[0, 1e-9, 1e-7, 1e-6, 1e-5, 3e-5, 1e-4, 1e-3, 1e-2].flatMap((angle, i) => [
    point(r, angle, i),
    point(r, Math.PI - angle, -i),
  ]),
  ...[0, -1e-17, Math.PI, -Math.PI].map((longitude) => point(r, 1, longitude)),
];

/** Fills the degrees from `first` with seeded numbers of the RMS `size(n)`. */
function fillDegrees(coefficients, first: number, size: (n: number) => number) {
  const random = new Random(first, 'coefficients');
  for (let n = first; n <= coefficients.degree; n++) {
    for (let m = 0; m <= n; m++) {
      coefficients.c[coefficientIndex(n, m)] = size(n) * random.normal();
      if (m > 0) coefficients.s[coefficientIndex(n, m)] = size(n) * random.normal();
    }
  }
  return coefficients;
}

const kaula = (n: number) => 3e-4 / n ** 2;
const roughMoon = (degree: number) => fillDegrees(withDegree(degreeTwoMoon(), degree), 3, kaula);

function forcesAt(gravity, points: number[][]) {
  return points.map((at) => {
    const force = new Float64Array(9);
    gravity.evaluateNonCentral(...at, force);
    return { acceleration: force.subarray(0, 3), tensor: force.subarray(3) };
  });
}

const worst = (a, b, part: string) => largest(a.map((force, i) => distance(force[part], b[i][part])));
const rms = (values: number[]) => Math.hypot(...values) / Math.sqrt(values.length);

describe('forces from a grid', () => {
  sharedTest('agree with direct summation in GRGM900C, continued to degree 420, poles included', async () => {
    const field = fillDegrees(
      withDegree(await sharedModel('data/gravity/grgm900c_to360.cof'), 420),
      361,
      kaula,
    );
    const grid = fieldGrid(field, MANY);
    expect(grid.rows.values.byteLength).toBeLessThanOrEqual(fieldGridBytes(420, MANY));
    const gravities = [
      new GriddedGravity(field, grid),
      new Gravity(field),
      new Gravity(withDegree(field, DIRECT_DEGREE)),
    ];
    for (const height of [1, 5e3, 20e3, 55e3, 150e3]) {
      const r = field.radius + height;
      const points = [...scattered(40, r, r), ...awkward(r)];
      const [gridded, direct, low] = gravities.map((gravity) => forcesAt(gravity, points));
      expect(worst(gridded, direct, 'acceleration')).toBeLessThan(1e-10);
      const highPart = rms(direct.map(({ tensor }, i) => distance(tensor, low[i].tensor)));
      expect(worst(gridded, direct, 'tensor')).toBeLessThan(1e-5 * highPart);
    }
  });

  sharedTest('agree with GROOPS in LP165P', async () => {
    const field = await sharedModel('data/gravity/jgl165p1.sha');
    const gravity = new GriddedGravity(field, fieldGrid(field, 1e4));
    const errors = sharedTable('reference/field-points.txt').map(([x, y, z, , ...reference]) => {
      const [{ acceleration }] = forcesAt(gravity, [[x, y, z]]);
      const pull = field.gm / Math.hypot(x, y, z) ** 3;
      return distance(
        [x, y, z].map((value, k) => acceleration[k] - pull * value),
        reference,
      );
    });
    expect(largest(errors)).toBeLessThan(1e-10);
  });

  test.each([
    ['a rough field', roughMoon(101)],
    ['a field that is filled up with zeros', withDegree(roughMoon(45), 150)],
    ['a field with nothing to grid', withDegree(degreeTwoMoon(), 150)],
  ])('hold below the reference sphere and far above it, in %s', (_, field) => {
    const points = [0.995, 1, 1.2, 1.6, 2, 30].flatMap((r) => scattered(8, r * MOON_RADIUS, r * MOON_RADIUS));
    const gridded = forcesAt(new GriddedGravity(field, fieldGrid(field, 2e4)), points);
    expect(worst(gridded, forcesAt(new Gravity(field), points), 'acceleration')).toBeLessThan(1e-10);
  });

  test('are not used at a low degree or at few points', () => {
    expect([fieldGrid(roughMoon(100), 1e9), fieldGrid(roughMoon(200), 100)]).toEqual([undefined, undefined]);
    expect([fieldGridBytes(100, 1e9), fieldGridBytes(200, 100)]).toEqual([0, 0]);
  });
});

describe('the point operator', () => {
  const create = (degree: number, points: number[][], body = MOON, threads = 2) =>
    PointOperator.create({ degree, ...body, points: sharedCopy(points.flat()), tasks, threads });

  test.each([
    [3, MOON, 5e3, 100e3],
    [30, MOON, 55e3, 55e3],
    [127, MOON, 5e3, 100e3],
    [210, MOON, 5e3, 100e3],
    [96, EARTH, 450e3, 490e3],
    [420, { ...MOON, isSingle: true }, 5e3, 100e3],
  ])('of degree %d gives each degree its own gravity', async (degree, body, low, high) => {
    const hardest = body.isSingle
      ? scattered(4, body.radius + low, body.radius + low)
      : awkward(body.radius + low);
    const points = [...scattered(100, body.radius + low, body.radius + high), ...hardest];
    const operator = await create(degree, points, body);
    const out = sharedArray(3 * points.length);
    for (const n of [0, 2, Math.floor(degree / 2), degree]) {
      const single = fillDegrees(zeroCoefficients(n), n, () => 1);
      await operator.apply(single, out);
      const gravity = new Gravity({ ...single, ...body, name: 'one degree' });
      const direct = points.map(([x, y, z]) => gravity.evaluate(x, y, z, new Float64Array(3)));
      const errors = direct.map((force, i) => distance(force, out.subarray(3 * i)));
      // The RMS of the degree's gravity on the sphere of the lowest point
      const fall = (body.radius / (body.radius + low)) ** (n + 2);
      const signal =
        (body.gm / body.radius ** 2) *
        fall *
        Math.sqrt((n + 1) * (2 * n + 1)) *
        Math.sqrt(dot(single.c, single.c) + dot(single.s, single.s));
      // A long wave's slope is a small difference between rounded cells.
      const tolerance = 1e-5 + (body.isSingle ? (1e-7 * degree) / (n + 1) : 0);
      expect(rms(errors.slice(0, 100))).toBeLessThan(tolerance * signal);
      expect(largest(errors)).toBeLessThan(10 * tolerance * signal);
    }
  });

  test.each([
    [4, 20_000],
    [31, 300],
    [64, 3000],
    [150, 3000],
  ])(
    'of degree %d passes the dot-product test on %d points, on any number of threads',
    async (degree, count) => {
      const points = scattered(count, MOON_RADIUS + 5e3, MOON_RADIUS + 100e3);
      const random = new Random(degree, 'weights');
      const x = fillDegrees(zeroCoefficients(degree), 0, () => 1);
      const y = sharedCopy(points.flat().map(() => random.normal()));
      const results = [];
      for (const threads of [1, 5]) {
        const operator = await create(degree, points, MOON, threads);
        const image = sharedArray(y.length);
        await operator.apply(x, image);
        const back = await operator.transpose(y);
        // What ⟨A x, y⟩ usually comes to, for a random y
        const scale = Math.sqrt(dot(image, image));
        expect(Math.abs(dot(image, y) - dot(x.c, back.c) - dot(x.s, back.s))).toBeLessThan(1e-13 * scale);
        results.push([image, back.c, back.s]);
      }
      expect(
        results[0].map((values, i) => largest(values.map((value, j) => value - results[1][i][j]))),
      ).toEqual([0, 0, 0]);
    },
  );

  test.each([
    ['scattered points', 1e-5, () => scattered(3000, MOON_RADIUS + 5e3, MOON_RADIUS + 100e3)],
    ['points within metres of the axis', 1e-2, () => awkward(MOON_RADIUS + 5e3)],
  ])('in single precision is as in double precision at %s, to %d', async (_, tolerance, pointsOf) => {
    const points = pointsOf();
    const random = new Random(1, 'weights');
    const x = fillDegrees(zeroCoefficients(150), 2, (n) => 1 / n ** 2);
    const y = sharedCopy(points.flat().map(() => random.normal()));
    const results = [];
    for (const isSingle of [false, true]) {
      const operator = await create(150, points, { ...MOON, isSingle });
      const image = sharedArray(y.length);
      await operator.apply(x, image);
      results.push([image, (await operator.transpose(y)).c]);
    }
    results[0].forEach((values, k) => {
      const differences = values.map((value, i) => value - results[1][k][i]);
      expect(rms(differences)).toBeLessThan(tolerance * rms(values));
    });
  });

  test('needs fewer radial terms at the heights where most points lie, and is as good there', () => {
    const [degree, span] = [420, 0.055];
    const sample = Array.from({ length: 100 }, (_, i) => (i < 80 ? 0.02 + 1e-4 * i : (span * (i - 80)) / 20));
    const request = {
      importance: new Float64Array(degree + 1).fill(1),
      tolerance: 1e-5,
      span,
      derivatives: 1,
      powers: 4,
    };
    const { count, termsByPiece, byDegree, byHeight } = radialTerms({ ...request, lanes: 4, sample });
    const needed = sample.slice(0, 80).map((x) => termsByPiece[Math.floor(radialPiece(degree, x))]);
    expect(Math.max(...needed)).toBeLessThan(count);
    for (const x of sample) {
      const place = radialPiece(degree, x);
      const [piece, offset] = [Math.floor(place), (place % 1) - 0.5];
      const term = (k) =>
        [0, 1, 2, 3].reduce(
          (sum, power) => sum * offset + byHeight.table[(4 * piece + power) * byHeight.count + k],
          0,
        );
      for (const n of [2, 50, 200, degree]) {
        let fall = 0;
        for (let k = 0; k < termsByPiece[piece]; k++) fall += byDegree[n * count + k] * term(k);
        expect(Math.abs(fall - Math.exp(-(n + 1) * x))).toBeLessThan(1e-5);
      }
    }
  });

  test('takes no points at all, and refuses what threads cannot work on', async () => {
    const { c } = await (await create(10, [])).transpose(sharedArray(0));
    expect(largest(c)).toBe(0);
    await expect(create(10, [[NaN, 0, MOON_RADIUS]])).rejects.toThrow('not finite');
    const operator = await create(10, [[MOON_RADIUS, 0, 0]]);
    await expect(operator.apply(zeroCoefficients(10), new Float64Array(3))).rejects.toThrow('shared memory');
    await expect(operator.transpose(sharedArray(6))).rejects.toThrow('for each point');
  });
});
