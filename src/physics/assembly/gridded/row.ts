// From a row's spectrum to its cells, and the transpose. One FFT takes two registers of radial terms, as its real and imaginary parts.
import {
  addToElement,
  circle,
  degree,
  ELEMENT,
  inputAt,
  outputAt,
  setElement,
  size,
  transform,
  width,
} from './fft';
import { add, mul, sub } from '../../../linalg/assembly/simd';
import { cellBytes } from './weights';

/** The last register may have no partner. */
function partnerAt(at: usize, hasPartner: bool): v128 {
  return hasPartner ? v128.load(at, 16) : i32x4.splat(0);
}

function setPair(at: usize, hasPartner: bool, first: v128, second: v128): void {
  v128.store(at, first);
  if (hasPartner) v128.store(at, second, 16);
}

function synthesise<T>(spectrum: usize, cells: usize, hasPartner: bool): void {
  const cell = cellBytes;
  const half = v128.splat<T>(0.5);
  setElement(circle, v128.load(spectrum), partnerAt(spectrum, hasPartner));
  // (C + iS) / 2 goes to wave m, and (C − iS) / 2 to wave −m.
  for (let m = 1, at = spectrum + 2 * cell; m <= degree; m++, at += 2 * cell) {
    const c0 = mul<T>(half, v128.load(at));
    const c1 = mul<T>(half, partnerAt(at, hasPartner));
    const s0 = mul<T>(half, v128.load(at + cell));
    const s1 = mul<T>(half, partnerAt(at + cell, hasPartner));
    setElement(inputAt(circle, size, m), sub<T>(c0, s1), add<T>(c1, s0));
    setElement(inputAt(circle, size, -m), add<T>(c0, s1), sub<T>(c1, s0));
  }
  transform<T>(circle, size);
  for (let column = 0; column < size + width; column++, cells += cell) {
    const from = outputAt(circle, size, column + 1 - (width >> 1));
    setPair(cells, hasPartner, v128.load(from), v128.load(from, 16));
  }
}

function analyse<T>(spectrum: usize, cells: usize, hasPartner: bool): void {
  const cell = cellBytes;
  const half = v128.splat<T>(0.5);
  for (let column = 0; column < size + width; column++, cells += cell)
    addToElement<T>(
      inputAt(circle, size, column + 1 - (width >> 1)),
      v128.load(cells),
      partnerAt(cells, hasPartner),
    );
  transform<T>(circle, size);
  for (let m = 0; m <= degree; m++, spectrum += 2 * cell) {
    const positive = outputAt(circle, size, m);
    const negative = outputAt(circle, size, -m);
    const real = mul<T>(half, v128.load(positive));
    const imaginary = mul<T>(half, v128.load(positive, 16));
    const otherReal = mul<T>(half, v128.load(negative));
    const otherImaginary = mul<T>(half, v128.load(negative, 16));
    setPair(spectrum, hasPartner, add<T>(real, otherReal), add<T>(imaginary, otherImaginary));
    setPair(spectrum + cell, hasPartner, sub<T>(otherImaginary, imaginary), sub<T>(real, otherReal));
  }
}

function allTerms<T>(analyses: bool, spectrum: usize, cells: usize): void {
  for (let term: usize = 0; term < cellBytes; term += ELEMENT) {
    memory.fill(circle, 0, ELEMENT * <usize>size);
    if (analyses) analyse<T>(spectrum + term, cells + term, term + 16 < cellBytes);
    else synthesise<T>(spectrum + term, cells + term, term + 16 < cellBytes);
  }
}

export function transformRow(isSingle: bool, analyses: bool, spectrum: usize, cells: usize): void {
  if (isSingle) allTerms<f32>(analyses, spectrum, cells);
  else allTerms<f64>(analyses, spectrum, cells);
}
