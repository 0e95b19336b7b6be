// An operator of one's own in the pipeline: it sets aside the ranging of ten suspect minutes. The data are simulated.
// node examples/own-operator.js [folder]
import { replay, setAside, simulate } from 'ebbflow';
import { map } from 'rxjs';

const rejectRanging = (from, until, why) =>
  map((item) =>
    item.kind === 'ranging' && item.time >= from && item.time < until ? setAside(item, why) : item,
  );

const mission = await simulate({ days: 1, degree: 4, sampling: 20 });
const noon = mission.span.start + 12 * 3600;
const operator = rejectRanging(noon, noon + 600, 'a heater was on');
const solution = await replay(mission, { degree: 4, operator, out: process.argv[2] });
console.log(
  `${solution.arcs} arcs, sigma0 ${solution.sigma0.toFixed(2)}; flags.csv lists what was set aside`,
);
