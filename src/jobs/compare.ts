import { InputError } from '../base/input-error.js';
import type { Warn } from '../formats/bytes.js';
import type { ModelFile } from '../formats/gravity-model.js';
import { printable } from '../formats/text-table.js';
import { MOON } from '../physics/bodies/moon.js';
import { difference, type GravityField, rescale, withDegree } from '../physics/field.js';
import { degreeProduct, degreeRms, selenoidRms } from '../physics/spectrum.js';
import type { FrontEnd } from './shared/front-end.js';
import { warnOfTideSystems } from './shared/model/field-set.js';
import { bodyOfModel, type LabelledModel } from './shared/model/load-model.js';
import { readModelOrRun } from './shared/model/load-run.js';

/** The errors are null for a model that has none. */
interface Sizes {
  signal: number;
  difference: number;
  errorA: number | null;
  errorB: number | null;
}

/** RMS height in m. `selenoid` stays for any body, since scripts read it. The Earth's is under `geoid` too. */
interface Heights {
  selenoid: Sizes;
  geoid?: Sizes;
}

/** RMS per coefficient, and the degree's heights. A degree of zeros has no correlation. */
export type DegreeComparison = Sizes & Heights & { degree: number; correlation: number | null };

/** Its own heights are those of all the degrees together. */
export interface Comparison extends Heights {
  a: Pick<GravityField, 'name' | 'gm' | 'radius' | 'degree'>;
  b: Comparison['a'];
  degrees: DegreeComparison[];
}

const FIRST_DEGREE = 2;
/** Two models of one body agree in GM and radius far better than to this share. */
const SAME_BODY_TOLERANCE = 0.01;
const COLUMN_WIDTH = 11;

/** From degree 2 to the lower of the two degrees, with b rescaled to the GM and radius of a. The signal is a's. */
function compareFields(first: ModelFile, second: ModelFile): Comparison {
  const highest = Math.min(first.field.degree, second.field.degree);
  const a = withDegree(first.field, highest);
  const b = rescale(withDegree(second.field, highest), a);
  const sets = [a, difference(a, b), a.errors, b.errors];
  const sizes = (values: (number | undefined)[]): Sizes => ({
    signal: values[0]!,
    difference: values[1]!,
    errorA: values[2] ?? null,
    errorB: values[3] ?? null,
  });
  const spectra = sets.map((set) => set && degreeRms(set));
  const degrees: DegreeComparison[] = [];
  for (let n = FIRST_DEGREE; n <= highest; n++) {
    const power = Math.sqrt(degreeProduct(a, a, n) * degreeProduct(b, b, n));
    degrees.push({
      degree: n,
      ...sizes(spectra.map((spectrum) => spectrum?.[n])),
      correlation: power > 0 ? degreeProduct(a, b, n) / power : null,
      selenoid: sizes(spectra.map((spectrum) => spectrum && spectrum[n] * a.radius * Math.sqrt(2 * n + 1))),
    });
  }
  const about = ({ field: { name, gm, radius }, degree }: ModelFile): Comparison['a'] => ({
    name,
    gm,
    radius,
    degree,
  });
  const selenoid = sizes(sets.map((set) => set && selenoidRms(set, a.radius)));
  return { a: about(first), b: about(second), degrees, selenoid };
}

const geoidOf = (field: GravityField): string => (bodyOfModel(field) ?? MOON).geoid;

const named = (comparison: Comparison, geoid: string): Comparison => ({
  ...comparison,
  degrees: comparison.degrees.map((degree) => ({ ...degree, [geoid]: degree.selenoid })),
  [geoid]: comparison.selenoid,
});

function formatTable({ a, b, degrees, selenoid }: Comparison, geoid: string): string {
  const row = (...cells: string[]): string => cells.map((cell) => cell.padStart(COLUMN_WIDTH)).join('');
  const cells = (sizes: Sizes): string[] =>
    [sizes.signal, sizes.difference, sizes.errorA, sizes.errorB].map(
      (value) => value?.toExponential(3) ?? '-',
    );
  const titles = ['signal', 'a - b', 'error a', 'error b'];
  const blanks = titles.map(() => '');
  return [
    ...Object.entries({ a, b }).map(
      ([key, { name, degree, gm, radius }]) =>
        `${key}: ${printable(name)}, degree ${degree}, GM ${gm.toExponential()} m³/s², radius ${radius} m`,
    ),
    '',
    `${row('')}${'RMS per coefficient'.padStart(titles.length * COLUMN_WIDTH)}${row('')}${`RMS ${geoid} height (m)`.padStart(titles.length * COLUMN_WIDTH)}`,
    row('degree', ...titles, 'correl.', ...titles),
    ...degrees.map((one) =>
      row(String(one.degree), ...cells(one), one.correlation?.toFixed(6) ?? '-', ...cells(one.selenoid)),
    ),
    row('all', ...blanks, '', ...cells(selenoid)),
  ].join('\n');
}

/** What `--json` prints. Messages call each model by its `label`. */
export function compareModels(first: LabelledModel, second: LabelledModel, warn: Warn): Comparison {
  const [a, b] = [first.field, second.field];
  const comparison = compareFields(first, second);
  const scales = `GM ${b.gm.toExponential(4)} and radius ${b.radius} against ${a.gm.toExponential(4)} and ${a.radius} in ${first.label}`;
  if (!Number.isFinite(comparison.selenoid.difference))
    throw InputError.at(second.label, undefined, `cannot be rescaled: ${scales}`);
  if (Math.max(Math.abs(b.gm / a.gm - 1), Math.abs(b.radius / a.radius - 1)) > SAME_BODY_TOLERANCE)
    warn(`${second.label}: seems to be of another body, or in other units: ${scales}`);
  warnOfTideSystems(a, b, warn);
  return named(comparison, geoidOf(a));
}

export async function compare(
  pathA: string,
  pathB: string,
  json: boolean,
  { warn, write }: FrontEnd,
): Promise<void> {
  const first = await readModelOrRun(pathA, warn);
  const second = await readModelOrRun(pathB, warn, Math.max(FIRST_DEGREE, first.field.degree));
  const comparison = compareModels({ ...first, label: pathA }, { ...second, label: pathB }, warn);
  write(json ? JSON.stringify(comparison, null, 2) : formatTable(comparison, geoidOf(first.field)));
}
