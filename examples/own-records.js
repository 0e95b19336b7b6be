// Records of one's own into the accumulator. Here they are simulated; any list of such objects will do.
// node examples/own-records.js
import { arcsOf, coefficientIndex, createAccumulator, fromRecords, simulate } from 'ebbflow';

const mission = await simulate({ days: 1, degree: 4, sampling: 20 });
// { kind: 'ranging', time, range, rate, acceleration, flags } and { kind: 'orbit-a' | 'orbit-b', time, x, y, z }
const records = [];
for await (const batch of mission.read()) records.push(...batch);

const accumulator = await createAccumulator({ degree: 4 });
const arcs = [];
for await (const arc of arcsOf(fromRecords([records], { ...mission.span, simulated: true }))) {
  await accumulator.add(arc);
  arcs.push(arc);
}
const { field } = await accumulator.solve(arcs);
await accumulator.close();

const i = coefficientIndex(3, 1);
console.log(`C31 = ${field.c[i]} ± ${field.errors.c[i].toPrecision(2)}, and truly ${mission.truth.c[i]}`);
