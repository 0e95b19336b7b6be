// AssemblyScript. The kernel of operator/products.ts. The six constants of an orbit take three SIMD registers.
// Addresses are in bytes, and counts in numbers.
import { addScaled, dot } from '../../../linalg/assembly/vectors';
import { addProduct, splatAt, total } from '../../../linalg/assembly/simd';

export { project } from '../../../linalg/assembly/vectors';

/** Of the six constants. */
const SIX: usize = 48;
/** As in operator/operator.ts and weighting.ts. */
const MARGIN: usize = 4;
const SECTION: usize = 16;

function at(address: usize, index: usize): v128 {
  return splatAt<f64>(address, index);
}

function dotSix(a: usize, b: usize): f64 {
  const first = f64x2.mul(v128.load(a), v128.load(b));
  return total(
    addProduct(addProduct(first, v128.load(a, 16), v128.load(b, 16)), v128.load(a, 32), v128.load(b, 32)),
  );
}

/** One register of `centred` in quadrature.ts, from the first of its ten samples. */
function centred(first: usize, stencil: usize): v128 {
  let sum = f64x2.mul(at(stencil, 0), f64x2.add(v128.load(first), v128.load(first, 9 * SIX)));
  sum = addProduct(sum, at(stencil, 1), f64x2.add(v128.load(first, SIX), v128.load(first, 8 * SIX)));
  sum = addProduct(sum, at(stencil, 2), f64x2.add(v128.load(first, 2 * SIX), v128.load(first, 7 * SIX)));
  sum = addProduct(sum, at(stencil, 3), f64x2.add(v128.load(first, 3 * SIX), v128.load(first, 6 * SIX)));
  return addProduct(sum, at(stencil, 4), f64x2.add(v128.load(first, 4 * SIX), v128.load(first, 5 * SIX)));
}

function stepsUnder(force: usize, steps: usize): v128 {
  const first = f64x2.mul(at(force, 0), v128.load(steps));
  return addProduct(
    addProduct(first, at(force, 1), v128.load(steps, SIX)),
    at(force, 2),
    v128.load(steps, 2 * SIX),
  );
}

/** Of one spacecraft: writes its `constants` by epoch, and adds what they make of the ranging to the `rows`. */
export function integrate(
  count: usize,
  forces: usize,
  steps: usize,
  byConstants: usize,
  stencil: usize,
  rates: usize,
  constants: usize,
  rows: usize,
): void {
  for (
    let rate = rates, end = rates + SIX * (count + 2 * MARGIN);
    rate < end;
    rate += SIX, forces += 24, steps += 3 * SIX
  ) {
    v128.store(rate, inline.always(stepsUnder(forces, steps)));
    v128.store(rate, inline.always(stepsUnder(forces, steps + 16)), 16);
    v128.store(rate, inline.always(stepsUnder(forces, steps + 32)), 32);
  }
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  memory.fill(constants, 0, SIX);
  for (let i: usize = 1; i < count; i++, rates += SIX) {
    v128.store((constants += SIX), (first = f64x2.add(first, inline.always(centred(rates, stencil)))));
    v128.store(constants, (second = f64x2.add(second, inline.always(centred(rates + 16, stencil)))), 16);
    v128.store(constants, (third = f64x2.add(third, inline.always(centred(rates + 32, stencil)))), 32);
    store<f64>(
      rows + 8 * i,
      load<f64>(rows + 8 * i) + inline.always(dotSix(byConstants + SIX * i, constants)),
    );
  }
}

/** The transpose. The `constants` come with what the positions' rows give them. */
export function integrateBack(
  count: usize,
  forces: usize,
  steps: usize,
  byConstants: usize,
  stencil: usize,
  rates: usize,
  constants: usize,
  rows: usize,
): void {
  // The influence of a step stands so many epochs in, with zeros on both sides.
  const lead: usize = 2 * MARGIN + 1;
  memory.fill(rates, 0, SIX * lead);
  memory.fill(rates + SIX * (lead + count - 1), 0, SIX * lead);
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  for (let i = count - 1; i > 0; i--) {
    const row = at(rows, i);
    const by = byConstants + SIX * i;
    const own = constants + SIX * i;
    const rate = rates + SIX * (lead + i - 1);
    v128.store(rate, (first = f64x2.add(first, addProduct(v128.load(own), row, v128.load(by)))));
    v128.store(
      rate,
      (second = f64x2.add(second, addProduct(v128.load(own, 16), row, v128.load(by, 16)))),
      16,
    );
    v128.store(rate, (third = f64x2.add(third, addProduct(v128.load(own, 32), row, v128.load(by, 32)))), 32);
  }
  for (const end = rates + SIX * (count + 2 * MARGIN); rates < end; rates += SIX) {
    first = inline.always(centred(rates, stencil));
    second = inline.always(centred(rates + 16, stencil));
    third = inline.always(centred(rates + 32, stencil));
    for (let axis = 0; axis < 3; axis++, forces += 8, steps += SIX) {
      const sum = addProduct(f64x2.mul(first, v128.load(steps)), second, v128.load(steps, 16));
      store<f64>(forces, total(addProduct(sum, third, v128.load(steps, 32))));
    }
  }
}

function tapsOf(epoch: usize, width: usize, filter: usize, sections: usize): usize {
  if (sections > 0 && epoch >= width) return sections + 8 * width * (epoch / SECTION);
  return filter + 8 * width * min(epoch, width - 1);
}

function scaleBy(values: usize, weights: usize, count: usize): void {
  for (let i: usize = 0; i < 8 * count; i += 8)
    store<f64>(values + i, load<f64>(values + i) * load<f64>(weights + i));
}

/** As in weighting.ts. `sections` is 0 if there are none. */
export function weigh(
  count: usize,
  values: usize,
  weights: usize,
  width: usize,
  filter: usize,
  sections: usize,
): void {
  scaleBy(values, weights, count);
  for (let end = count; width > 0 && end > 0; end--) {
    const taps = min(end, width);
    const sum = inline.always(dot(tapsOf(end - 1, width, filter, sections), values + 8 * (end - taps), taps));
    store<f64>(values + 8 * (end - 1), sum);
  }
}

export function weighTransposed(
  count: usize,
  values: usize,
  weights: usize,
  width: usize,
  filter: usize,
  sections: usize,
  room: usize,
): void {
  if (width > 0) {
    memory.copy(room, values, 8 * count);
    memory.fill(values, 0, 8 * count);
    // Every fourth epoch in turn, since a register is slow to load from two that were just stored.
    for (let phase: usize = 0; phase < 4; phase++) {
      for (let i = phase; i < count; i += 4) {
        const taps = min(i + 1, width);
        inline.always(
          addScaled(
            values + 8 * (i + 1 - taps),
            load<f64>(room + 8 * i),
            tapsOf(i, width, filter, sections),
            taps,
          ),
        );
      }
    }
  }
  scaleBy(values, weights, count);
}
