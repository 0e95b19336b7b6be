import type { Shape } from './window-fit.js';

/** Shapes within so many records of each other may be parts of one fault. */
export const NEAR = 3;

/** At an end of a window of that size a higher shape is the same as a spike, or as the trend. */
export const canLie = (order: number, at: number, size: number): boolean =>
  at >= (order && order + 1) && at < size - order;

/** The others that could be taken for it. */
export function rivalsOf(shape: Shape, size: number, highestOrder: number): Shape[] {
  const rivals: Shape[] = [];
  for (let order = 0; order <= highestOrder; order++) {
    // The middle of a shape lies half a record further back for each order.
    const middle = shape.at + (order - shape.order) / 2;
    for (let at = Math.ceil(middle - 1); at <= middle + 1; at++)
      if (canLie(order, at, size) && !(order === shape.order && at === shape.at)) rivals.push({ order, at });
  }
  return rivals;
}

/** Two shapes of one order side by side: two bad records, or a change that falls between two. */
export function pairsAround(at: number, size: number, highestOrder: number): Shape[][] {
  const pairs: Shape[][] = [];
  for (let order = 0; order <= highestOrder; order++)
    for (let first = at - NEAR; first < at + NEAR; first++)
      if (canLie(order, first, size) && canLie(order, first + 1, size))
        pairs.push([first, first + 1].map((place) => ({ order, at: place })));
  return pairs;
}
