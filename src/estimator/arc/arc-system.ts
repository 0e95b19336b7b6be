// An arc's observation equations in its own unknowns: B and δl of equation 5.33, weighted. Those unknowns are the
// constants of A and B, where the thesis has boundary values, the empirical accelerations, and the range biases.
import { Householder } from '../../linalg/householder.js';
import { block, matrix, type Matrix, rowOf } from '../../linalg/matrix.js';
import { type Empirical, responsesTo } from './empirical.js';
import { ORBIT_UNKNOWNS } from './layout.js';
import type { Sensitivity } from './ranging-model.js';

/** An observed quantity by epoch: the ranging, or a coordinate of one spacecraft. */
export interface Series {
  /** Observed less modelled: δl of equation 5.35. */
  readonly misclosures: Float64Array;
  /** To A and to B. */
  readonly sensitivities: readonly (Sensitivity | undefined)[];
  /** Epochs × some of the arc's own unknowns, from the `first` on. By the others the derivative is zero. */
  readonly partials: readonly { readonly first: number; readonly columns: Matrix }[];
}

/** How a series becomes weighted rows. Compressed rows and the operator differ in this alone. */
export interface RowMap {
  readonly count: number;
  partials(byEpoch: Matrix, target: Matrix): void;
  misclosures(byEpoch: Float64Array): Float64Array;
}

export interface RowGroup {
  readonly series: Series;
  readonly rows: RowMap;
}

export interface ArcSystem<Group extends RowGroup = RowGroup> {
  readonly groups: readonly Group[];
  /** Where each group's rows begin. After them each empirical acceleration has a row for its a-priori sigma. */
  readonly firstRows: readonly number[];
  readonly misclosures: Float64Array;
  readonly qr: Householder;
}

const unknownsIn = ({ partials }: Series): number =>
  Math.max(...partials.map(({ first, columns }) => first + columns.columns));

export function seriesOf(
  misclosures: Float64Array,
  sensitivities: Series['sensitivities'],
  empirical: Empirical,
): Series {
  const count = misclosures.length;
  const byConstants = sensitivities.flatMap((one, craft) =>
    one ? { first: 6 * craft, columns: matrix(count, 6, one.byConstants) } : [],
  );
  const byEmpirical = { first: ORBIT_UNKNOWNS, columns: responsesTo(empirical, sensitivities, count) };
  return { misclosures, sensitivities, partials: [...byConstants, byEmpirical] };
}

/** With an unknown bias for each stretch of epochs, which ends before `to`. Only one series of an arc may have any. */
export function withBiases(series: Series, stretches: readonly { from: number; to: number }[]): Series {
  const columns = matrix(series.misclosures.length, stretches.length);
  stretches.forEach(({ from, to }, j) => {
    for (let i = from; i < to; i++) columns.data[i * columns.stride + j] = 1;
  });
  return { ...series, partials: [...series.partials, { first: unknownsIn(series), columns }] };
}

/** The heaviest group first. */
export function arcSystem<Group extends RowGroup>(
  groups: readonly Group[],
  empiricalCount: number = 0,
): ArcSystem<Group> {
  let end = 0;
  const firstRows = groups.map(({ rows }) => (end += rows.count) - rows.count);
  const design = matrix(end + empiricalCount, Math.max(...groups.map(({ series }) => unknownsIn(series))));
  const misclosures = new Float64Array(design.rows);
  groups.forEach(({ series, rows }, g) => {
    misclosures.set(rows.misclosures(series.misclosures), firstRows[g]);
    for (const { first, columns } of series.partials)
      if (columns.columns > 0)
        rows.partials(columns, block(design, firstRows[g], first, rows.count, columns.columns));
  });
  for (let j = 0; j < empiricalCount; j++) rowOf(design, end + j)[ORBIT_UNKNOWNS + j] = 1;
  return { groups, firstRows, misclosures, qr: new Householder(design) };
}
