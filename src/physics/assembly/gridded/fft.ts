// The forward FFT of as many series as a register has lanes. An element is a register of real parts and one of imaginary parts.
import { add, mul, splatAt, sub } from '../../../linalg/assembly/simd';

export const ELEMENT: usize = 32;

/** The grid's cells around a circle, its degree and its stencil's width. */
export let size: i32 = 0;
export let degree: i32 = 0;
export let width: i32 = 0;
/** Room for two circles of that size. */
export let circle: usize = 0;
export let otherCircle: usize = 0;
/** cos and sin of −2πk / size for the first half of the k; and each index with its bits reversed, as i32. */
let twiddles: usize = 0;
let reversals: usize = 0;

export function setCircles(
  cells: i32,
  highest: i32,
  stencil: i32,
  room: usize,
  turns: usize,
  reversed: usize,
): void {
  size = cells;
  degree = highest;
  width = stencil;
  circle = room;
  otherCircle = room + ELEMENT * <usize>cells;
  twiddles = turns;
  reversals = reversed;
}

/** Where `transform` wants an element of its input. The index wraps around. */
export function inputAt(data: usize, length: i32, index: i32): usize {
  const reversed = load<i32>(reversals + 4 * <usize>(index & (length - 1))) >> (clz(length) - clz(size));
  return data + ELEMENT * <usize>reversed;
}

export function outputAt(data: usize, length: i32, index: i32): usize {
  return data + ELEMENT * <usize>(index & (length - 1));
}

export function setElement(at: usize, real: v128, imaginary: v128): void {
  v128.store(at, real);
  v128.store(at, imaginary, 16);
}

export function addToElement<T>(at: usize, real: v128, imaginary: v128): void {
  setElement(at, add<T>(v128.load(at), real), add<T>(v128.load(at, 16), imaginary));
}

/** Two stages of Cooley and Tukey's method at once, which join four transforms of `quarter` bytes. */
function joinFour<T>(data: usize, end: usize, quarter: usize): void {
  const stride = (<usize>size * ELEMENT) / (2 * quarter);
  for (let block = data; block < end; block += 4 * quarter) {
    for (let at = block, k: usize = 0; at < block + quarter; at += ELEMENT, k += stride) {
      const second = at + quarter;
      const third = second + quarter;
      const fourth = third + quarter;
      let cos = splatAt<T>(twiddles, 2 * k);
      let sin = splatAt<T>(twiddles, 2 * k + 1);
      let real = v128.load(fourth);
      let imaginary = v128.load(fourth, 16);
      let turnedReal = sub<T>(mul<T>(real, cos), mul<T>(imaginary, sin));
      let turnedImaginary = add<T>(mul<T>(real, sin), mul<T>(imaginary, cos));
      real = v128.load(third);
      imaginary = v128.load(third, 16);
      const r2 = add<T>(real, turnedReal);
      const i2 = add<T>(imaginary, turnedImaginary);
      const r3 = sub<T>(real, turnedReal);
      const i3 = sub<T>(imaginary, turnedImaginary);
      real = v128.load(second);
      imaginary = v128.load(second, 16);
      turnedReal = sub<T>(mul<T>(real, cos), mul<T>(imaginary, sin));
      turnedImaginary = add<T>(mul<T>(real, sin), mul<T>(imaginary, cos));
      real = v128.load(at);
      imaginary = v128.load(at, 16);
      const r0 = add<T>(real, turnedReal);
      const i0 = add<T>(imaginary, turnedImaginary);
      const r1 = sub<T>(real, turnedReal);
      const i1 = sub<T>(imaginary, turnedImaginary);
      cos = splatAt<T>(twiddles, k);
      sin = splatAt<T>(twiddles, k + 1);
      real = sub<T>(mul<T>(r2, cos), mul<T>(i2, sin));
      imaginary = add<T>(mul<T>(r2, sin), mul<T>(i2, cos));
      setElement(at, add<T>(r0, real), add<T>(i0, imaginary));
      setElement(third, sub<T>(r0, real), sub<T>(i0, imaginary));
      real = sub<T>(mul<T>(r3, cos), mul<T>(i3, sin));
      imaginary = add<T>(mul<T>(r3, sin), mul<T>(i3, cos));
      setElement(second, add<T>(r1, imaginary), sub<T>(i1, real));
      setElement(fourth, sub<T>(r1, imaginary), add<T>(i1, real));
    }
  }
}

/** In place. `length` is a power of two, up to the size. */
export function transform<T>(data: usize, length: i32): void {
  const end = data + ELEMENT * <usize>length;
  let done = ELEMENT;
  if (ctz(length) & 1) {
    for (let at = data; at < end; at += 2 * ELEMENT) {
      const real = v128.load(at, ELEMENT);
      const imaginary = v128.load(at, ELEMENT + 16);
      setElement(at + ELEMENT, sub<T>(v128.load(at), real), sub<T>(v128.load(at, 16), imaginary));
      addToElement<T>(at, real, imaginary);
    }
    done *= 2;
  }
  for (; data + done < end; done *= 4) joinFour<T>(data, end, done);
}
