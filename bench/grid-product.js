// The grid's product and its transpose at the points of a polar orbit: `node bench/grid-product.js [degree] [points] [threads] [double]`.
import { Random } from '../dist/base/random.js';
import { median } from '../dist/base/statistics.js';
import { sharedArray } from '../dist/base/tasks.js';
import { WorkerPool } from '../dist/estimator/threads/worker-pool.js';
import { MOON } from '../dist/physics/bodies/moon.js';
import { zeroCoefficients } from '../dist/physics/field.js';
import { PointOperator } from '../dist/physics/gridded/point-operator.js';

const [degree = 420, count = 3.1e6, threads = 2] = process.argv.slice(2, 5).map(Number);
const ROUNDS = 7;
const step = (5 * 3.1e6) / count;

/** Every 5 s, from 10 to 100 km high, over a Moon that turns. */
const points = sharedArray(3 * count);
for (let i = 0; i < count; i++) {
  const [along, turned] = [(2 * Math.PI * step * i) / 6810, (2 * Math.PI * step * i) / 2_360_591];
  const radius = MOON.radius + 55e3 + 45e3 * Math.cos(along) * Math.cos(turned / 13);
  const [x, y] = [Math.cos(along), 0.01 * Math.sin(along)];
  points.set(
    [
      x * Math.cos(turned) + y * Math.sin(turned),
      y * Math.cos(turned) - x * Math.sin(turned),
      Math.sin(along),
    ].map((part) => radius * part),
    3 * i,
  );
}
const random = new Random(1, 'field');
const field = zeroCoefficients(degree);
for (const values of [field.c, field.s])
  for (let i = 3; i < values.length; i++) values[i] = 1e-8 * random.normal();

const pool = new WorkerPool(threads, 'wasm');
const { gm, radius } = MOON;
const operator = await PointOperator.create({
  degree,
  gm,
  radius,
  points,
  tasks: pool.tasks,
  threads,
  isSingle: !process.argv.includes('double'),
});
const vectors = sharedArray(3 * count);
const rounds = [];
for (let round = 0; round < ROUNDS; round++) {
  const [before, processor] = [{ ...operator.spentMs }, process.cpuUsage()];
  await operator.apply(field, vectors);
  await operator.transpose(vectors);
  const stages = Object.entries(operator.spentMs).map(([stage, ms]) => [stage, (ms - before[stage]) / 1000]);
  const { user, system } = process.cpuUsage(processor);
  rounds.push({
    seconds: stages.reduce((sum, [, seconds]) => sum + seconds, 0),
    ...Object.fromEntries(stages),
    processor: (user + system) / 1e6,
  });
}
await pool.close();
console.log(
  JSON.stringify({
    terms: operator.terms,
    ...Object.fromEntries(
      Object.keys(rounds[0]).map((name) => [
        name,
        Number(median(rounds.map((round) => round[name])).toPrecision(3)),
      ]),
    ),
  }),
);
