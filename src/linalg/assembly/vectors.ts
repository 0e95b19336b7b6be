// AssemblyScript. Addresses are in bytes, and counts in numbers.
import { addProduct, total } from './simd';

export function dot(a: usize, b: usize, count: usize): f64 {
  const end = a + 8 * count;
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  for (; a + 64 <= end; a += 64, b += 64) {
    first = addProduct(first, v128.load(a), v128.load(b));
    second = addProduct(second, v128.load(a, 16), v128.load(b, 16));
    third = addProduct(third, v128.load(a, 32), v128.load(b, 32));
    fourth = addProduct(fourth, v128.load(a, 48), v128.load(b, 48));
  }
  let sum = total(f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth)));
  for (; a < end; a += 8, b += 8) sum += load<f64>(a) * load<f64>(b);
  return sum;
}

export function addScaled(target: usize, factor: f64, source: usize, count: usize): void {
  const end = target + 8 * count;
  const lanes = f64x2.splat(factor);
  for (; target + 32 <= end; target += 32, source += 32) {
    v128.store(target, addProduct(v128.load(target), lanes, v128.load(source)));
    v128.store(target, addProduct(v128.load(target, 16), lanes, v128.load(source, 16)), 16);
  }
  for (; target < end; target += 8, source += 8)
    store<f64>(target, load<f64>(target) + factor * load<f64>(source));
}

/** For each of `size` vectors v in turn, which lie `step` bytes apart: values −= (v · values) v. */
export function project(values: usize, count: usize, vectors: usize, size: usize, step: i32): void {
  for (; size > 0; size--, vectors += step) addScaled(values, -dot(vectors, values, count), vectors, count);
}
