// Whether runs that are wrong say so: `node bench/trust.js [first seed] [spoilt runs] [sound runs]`.
import pMap from 'p-map';
import { isWrongInSilence, outcomeOf, planOf } from './spoilt-runs.js';

const [first = 1, spoilt = 100, sound = 30] = process.argv.slice(2).map(Number);
const plansOf = (length, isSound) => Array.from({ length }, (_, k) => planOf(first + k, isSound));

async function tried(plan) {
  const outcome = await outcomeOf(plan);
  const { seed, faults, flight, run } = plan;
  const { error, formal, doubts, refusal } = outcome;
  const about = `seed ${seed}, ${faults.join(' and ') || 'sound'}, ${flight.days} days, degree ${run.degree}, ${run.solver}`;
  const found =
    refusal ??
    `${error.toPrecision(3)} m off, ${(error / formal).toFixed(1)} times its errors; ${doubts.map(({ kind }) => kind).join(', ') || 'no doubt'}`;
  console.log(`${about}: ${found}${isWrongInSilence(outcome) ? ' WRONG IN SILENCE' : ''}`);
  return outcome;
}

for (const [title, plans] of Object.entries({
  spoilt: plansOf(spoilt, false),
  sound: plansOf(sound, true),
})) {
  const outcomes = await pMap(plans, tried, { concurrency: 2 });
  const count = (test) => outcomes.filter(test).length;
  console.log(
    `${plans.length} ${title} runs: ${count(({ refusal }) => refusal)} refused, ${count(({ error, formal }) => error > 3 * formal)} over three times their errors, ${count(({ doubts }) => doubts?.length)} with a doubt, ${count(isWrongInSilence)} wrong in silence`,
  );
}
