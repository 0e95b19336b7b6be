import pMap from 'p-map';
import { sharedArray } from '../../../base/tasks.js';
import { lowestDegree } from '../../../physics/partials.js';
import type { Problem } from '../../problem.js';
import type { Threads } from '../../tasks.js';
import type { Unknowns } from '../../unknowns.js';
import type { ArcKeeper } from './arc-keeper.js';
import type { Preconditioner } from './conjugate-gradients.js';
import { rootLength } from './inverse-root.js';
import type { KeptOperator } from './normal-operator.js';
import type { SampleArc } from './order-blocks.js';

/** A task solves a part of the orders. It builds the blocks of fewer, so that it keeps no arc waiting for long. */
const PARTS_A_THREAD = 4;
const ORDERS_BUILT_TOGETHER = 12;

/** At most `most` of the arcs that stand for all, spread evenly over the ranking by lowest height. */
export function sampleOf(
  arcs: readonly { readonly operator: KeptOperator; readonly step: number }[],
  most: number,
  keeper: Pick<ArcKeeper, 'fetched'>,
): Promise<SampleArc[]> {
  const ranked = arcs
    .map(({ operator, step }) => ({ operator, step, ...operator.outline }))
    .sort((a, b) => a.lowest - b.lowest);
  const size = Math.min(most, arcs.length);
  return Promise.all(
    Array.from({ length: size }, async (_, k) => {
      const group = ranked
        .slice(Math.round((k * arcs.length) / size), Math.round(((k + 1) * arcs.length) / size))
        .sort((a, b) => a.information - b.information);
      // Of its group's arcs, one of middling weight and full length
      const { operator, step, information } = group[group.length >> 1];
      const weight = group.reduce((sum, arc) => sum + arc.information, 0) / information;
      return { operator: await keeper.fetched(operator), step, weight };
    }),
  );
}

/** `constraint` has a weight for each unknown. The parameters stay at zero. */
export async function orderPreconditioner(
  unknowns: Unknowns,
  arcs: readonly SampleArc[],
  { prior: { gm, radius }, settings: { observable } }: Problem,
  constraint: Float64Array,
  { tasks, threads }: Threads,
): Promise<Preconditioner> {
  const { degree, size, coefficients } = unknowns;
  const values = sharedArray(size);
  let end = 0;
  const orders = Array.from({ length: degree + 1 }, (_, m) => {
    const rows = degree + 1 - lowestDegree(m);
    return {
      m,
      first: end,
      root: sharedArray(rootLength(rows)),
      c: values.subarray(end, (end += rows)),
      // Order 0 has no S.
      s: m === 0 ? sharedArray(rows) : values.subarray(end, (end += rows)),
    };
  });
  const split = (count: number): (typeof orders)[] =>
    Array.from({ length: Math.min(orders.length, count) }, (_, part) =>
      orders.filter(({ m }) => m % count === part),
    );
  const parts = split(PARTS_A_THREAD * threads);
  // The zonal coefficients come first, from degree 2.
  const byDegree = Float64Array.of(0, 0, ...constraint.subarray(0, degree - 1));
  const request = { gm, radius, observable, degree, arcs, constraint: byDegree };
  const variances = new Float64Array(size);
  await pMap(
    split(Math.max(threads, Math.ceil(degree / ORDERS_BUILT_TOGETHER))),
    async (part) => {
      const roots = part.map(({ root }) => root);
      const diagonals = await tasks.factorOrders({ ...request, orders: part.map(({ m }) => m), roots });
      part.forEach(({ m, first }, k) =>
        variances.set(m === 0 ? diagonals[k] : [...diagonals[k], ...diagonals[k]], first),
      );
    },
    { concurrency: threads },
  );
  return {
    variances,
    async apply(vector) {
      values.set(vector);
      await Promise.all(parts.map((part) => tasks.solveOrders(part)));
      return values.slice().fill(0, coefficients.length);
    },
  };
}
