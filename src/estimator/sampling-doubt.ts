import { type BodyFacts, surfacePeriod } from '../physics/bodies/facts.js';
import type { EstimatorSettings } from './problem.js';

/**
 * Records to the shortest wave of the estimated field, along an orbit at the surface. The partials are integrated over
 * the records' epochs, and with fewer the passes may not converge (docs/validation.md).
 */
const RECORDS_A_WAVE = { range: 5, rate: 3, acceleration: 3 } as const;
/** Seconds. Sparser records were not tried. */
const LONGEST_STEP = 60;

/** Of a run's records this fraction may be too sparse, if they carry so much of the degree. So they are in docs/scaling.md. */
const SPARSER = { records: 0.3, degree: 0.65 } as const;

type Settings = Pick<EstimatorSettings, 'degree' | 'observable'>;
type Body = Pick<BodyFacts, 'gm' | 'radius'>;

/** Why records `step` seconds apart may not give a sound solution. The forces' own degree sets no limit. */
export function samplingDoubt(
  step: number,
  { degree, observable }: Settings,
  body: Body,
): string | undefined {
  const period = surfacePeriod(body);
  const carried = (kind: typeof observable): number => Math.floor(period / (RECORDS_A_WAVE[kind] * step));
  const records = `records ${Number(step.toPrecision(4))} s apart`;
  if (degree > carried(observable)) {
    const other = degree <= carried('rate') ? ', use --observable rate' : '';
    return `${records} carry the ${observable} only to about degree ${carried(observable)}, so a solution of degree ${degree} may be wrong beyond its formal errors: lower --degree${other}, or use denser records`;
  }
  return step > LONGEST_STEP
    ? `${records} are sparser than the ${LONGEST_STEP} s for which the integration is validated`
    : undefined;
}

/** The same for a whole run, by each arc's step. Where most records are dense enough, they decide the highest degrees. */
export function mixedSamplingDoubt(
  steps: readonly number[],
  settings: Settings,
  body: Body,
): string | undefined {
  const longest = steps.reduce((most, step) => Math.max(most, step), 0);
  const records = (some: readonly number[]): number => some.reduce((sum, step) => sum + 1 / step, 0);
  const sparse = steps.filter((step) => samplingDoubt(step, settings, body));
  const degree =
    records(sparse) <= SPARSER.records * records(steps) ? SPARSER.degree * settings.degree : settings.degree;
  return samplingDoubt(longest, { ...settings, degree }, body) && samplingDoubt(longest, settings, body);
}
