// From the Legendre sums of two orders to their part of the rows' spectra, and the transpose. Around a whole meridian circle
// an even order is an even function of the colatitude and an odd order an odd one, so one FFT takes both.
import {
  addToElement,
  circle,
  degree,
  ELEMENT,
  inputAt,
  otherCircle,
  outputAt,
  setElement,
  size,
  transform,
  width,
} from './fft';
import { add, addProduct, mul, splatAt, sub } from '../../../linalg/assembly/simd';
import { cellBytes } from './weights';

/**
 * `sums` has four blocks with a row for each northern colatitude: of the even order what is the same in the south and
 * what is opposite, and then both of the odd order.
 */
function fold<T>(unfolds: bool, sums: usize, data: usize, coarse: i32): void {
  const block: usize = 2 * cellBytes * <usize>(coarse >> 2);
  for (let i = 0; i < coarse >> 2; i++, sums += 2 * cellBytes) {
    for (let part: usize = 0; part < ELEMENT; part += 16) {
      const at = sums + part;
      if (unfolds) {
        const evenNorth = add<T>(v128.load(at), v128.load(at + block));
        const evenSouth = sub<T>(v128.load(at), v128.load(at + block));
        const oddNorth = add<T>(v128.load(at + 2 * block), v128.load(at + 3 * block));
        const oddSouth = sub<T>(v128.load(at + 2 * block), v128.load(at + 3 * block));
        v128.store(inputAt(data, coarse, i) + part, add<T>(evenNorth, oddNorth));
        v128.store(inputAt(data, coarse, (coarse >> 1) - 1 - i) + part, add<T>(evenSouth, oddSouth));
        v128.store(inputAt(data, coarse, (coarse >> 1) + i) + part, sub<T>(evenSouth, oddSouth));
        v128.store(inputAt(data, coarse, -1 - i) + part, sub<T>(evenNorth, oddNorth));
        continue;
      }
      const north = v128.load(outputAt(data, coarse, i) + part);
      const south = v128.load(outputAt(data, coarse, (coarse >> 1) - 1 - i) + part);
      const farSouth = v128.load(outputAt(data, coarse, (coarse >> 1) + i) + part);
      const farNorth = v128.load(outputAt(data, coarse, -1 - i) + part);
      v128.store(at, add<T>(add<T>(north, farNorth), add<T>(south, farSouth)));
      v128.store(at + block, sub<T>(add<T>(north, farNorth), add<T>(south, farSouth)));
      v128.store(at + 2 * block, add<T>(sub<T>(north, farNorth), sub<T>(south, farSouth)));
      v128.store(at + 3 * block, sub<T>(sub<T>(north, farNorth), sub<T>(south, farSouth)));
    }
  }
}

/** From `circle` to the other. Both transforms run forward, with the waves reversed between them. An FFT is its own transpose. */
function resample<T>(from: i32, to: i32, direction: i32, filter: usize): void {
  transform<T>(circle, from);
  memory.fill(otherCircle, 0, ELEMENT * <usize>to);
  for (let wave = -degree; wave <= degree; wave++, filter += 2 * sizeof<T>()) {
    const source = outputAt(circle, from, direction * wave);
    const real = v128.load(source);
    const imaginary = v128.load(source, 16);
    const cos = splatAt<T>(filter, 0);
    const sin = splatAt<T>(filter, 1);
    setElement(
      inputAt(otherCircle, to, -direction * wave),
      sub<T>(mul<T>(real, cos), mul<T>(imaginary, sin)),
      addProduct<T>(mul<T>(real, sin), imaginary, cos),
    );
  }
  transform<T>(otherCircle, to);
}

/** The eastward slope is divided by the distance from the axis, so at a pole an order above 0 must be exactly 0. */
function zeroPoles<T>(weights: usize): void {
  for (let pole = 0; pole < size; pole += size >> 1) {
    let real = i32x4.splat(0);
    let imaginary = real;
    for (let j = 0; j < width; j++) {
      const at = outputAt(otherCircle, size, pole + j - (width >> 1));
      real = sub<T>(real, mul<T>(splatAt<T>(weights, j), v128.load(at)));
      imaginary = sub<T>(imaginary, mul<T>(splatAt<T>(weights, j), v128.load(at, 16)));
    }
    addToElement<T>(outputAt(otherCircle, size, pole - 1), real, imaginary);
    addToElement<T>(outputAt(otherCircle, size, pole), real, imaginary);
  }
}

function zeroPolesTransposed<T>(weights: usize): void {
  for (let pole = 0; pole < size; pole += size >> 1) {
    const before = inputAt(circle, size, pole - 1);
    const after = inputAt(circle, size, pole);
    const real = v128.neg<T>(add<T>(v128.load(before), v128.load(after)));
    const imaginary = v128.neg<T>(add<T>(v128.load(before, 16), v128.load(after, 16)));
    for (let j = 0; j < width; j++) {
      const weight = splatAt<T>(weights, j);
      addToElement<T>(
        inputAt(circle, size, pole + j - (width >> 1)),
        mul<T>(weight, real),
        mul<T>(weight, imaginary),
      );
    }
  }
}

function writeRows<T>(even: usize, rowBytes: usize, evenGain: v128, oddGain: v128): void {
  for (let row = -(width >> 1); row < (size + width) >> 1; row++, even += rowBytes) {
    for (let part: usize = 0; part < ELEMENT; part += 16) {
      const near = v128.load(outputAt(otherCircle, size, row) + part);
      const far = v128.load(outputAt(otherCircle, size, -1 - row) + part);
      v128.store(even + part, mul<T>(evenGain, add<T>(near, far)));
      v128.store(even + 2 * cellBytes + part, mul<T>(oddGain, sub<T>(near, far)));
    }
  }
}

function readRows<T>(even: usize, rowBytes: usize, evenGain: v128, oddGain: v128): void {
  memory.fill(circle, 0, ELEMENT * <usize>size);
  for (let row = -(width >> 1); row < (size + width) >> 1; row++, even += rowBytes) {
    const evenReal = mul<T>(evenGain, v128.load(even));
    const evenImaginary = mul<T>(evenGain, v128.load(even, 16));
    const oddReal = mul<T>(oddGain, v128.load(even + 2 * cellBytes));
    const oddImaginary = mul<T>(oddGain, v128.load(even + 2 * cellBytes, 16));
    addToElement<T>(
      inputAt(circle, size, row),
      add<T>(evenReal, oddReal),
      add<T>(evenImaginary, oddImaginary),
    );
    addToElement<T>(
      inputAt(circle, size, -1 - row),
      sub<T>(evenReal, oddReal),
      sub<T>(evenImaginary, oddImaginary),
    );
  }
}

function allColumns<T>(
  analyses: bool,
  coarse: i32,
  sums: usize,
  filter: usize,
  poleWeights: usize,
  rows: usize,
  rowBytes: usize,
  evenGain: T,
  oddGain: T,
): void {
  for (let column: usize = 0; column < 2 * cellBytes; column += ELEMENT) {
    if (analyses) {
      readRows<T>(rows + column, rowBytes, v128.splat<T>(evenGain), v128.splat<T>(oddGain));
      if (poleWeights) zeroPolesTransposed<T>(poleWeights);
      resample<T>(size, coarse, -1, filter);
      fold<T>(false, sums + column, otherCircle, coarse);
    } else {
      fold<T>(true, sums + column, circle, coarse);
      resample<T>(coarse, size, 1, filter);
      if (poleWeights) zeroPoles<T>(poleWeights);
      writeRows<T>(rows + column, rowBytes, v128.splat<T>(evenGain), v128.splat<T>(oddGain));
    }
  }
}

/** The sums lie on a circle of `coarse` cells. `poleWeights` is 0 for order 0. Each order has a gain. */
export function transformMeridian(
  isSingle: bool,
  analyses: bool,
  coarse: i32,
  sums: usize,
  filter: usize,
  poleWeights: usize,
  rows: usize,
  rowBytes: usize,
  evenGain: f64,
  oddGain: f64,
): void {
  if (isSingle)
    allColumns<f32>(analyses, coarse, sums, filter, poleWeights, rows, rowBytes, <f32>evenGain, <f32>oddGain);
  else allColumns<f64>(analyses, coarse, sums, filter, poleWeights, rows, rowBytes, evenGain, oddGain);
}
