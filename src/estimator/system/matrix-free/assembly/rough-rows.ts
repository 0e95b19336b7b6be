// AssemblyScript. The kernel of ../rough-rows.ts, which explains the equations. Addresses are in bytes.
import { addProduct } from '../../../../linalg/assembly/simd';

/**
 * One epoch's rows. At `epoch` are six registers: for the one behind and the one ahead, (R/r) sin φ, (R/r)², the Legendre
 * function of the first degree and that before; and cos mλ and sin mλ of the one, and of the other. `factors` has a and b of
 * each next degree. For each degree, `motions` keeps x and ẋ of the difference and of the sum, for C and for S.
 */
export function roughRow(
  epoch: usize,
  factors: usize,
  motions: usize,
  cosines: usize,
  sines: usize,
  lowest: f64,
  columns: usize,
  stiffness: f64,
  byPotential: f64,
  byHeight: f64,
  byClimb: f64,
): void {
  const sine = v128.load(epoch);
  const square = v128.load(epoch, 16);
  let value = v128.load(epoch, 32);
  let before = v128.load(epoch, 48);
  const behind = v128.load(epoch, 64);
  const ahead = v128.load(epoch, 80);
  const spring = f64x2.splat(-stiffness);
  const potentialGain = f64x2.splat(byPotential);
  const heightGain = f64x2.splat(byHeight);
  const climbGain = f64x2.splat(byClimb / 2);
  const one = f64x2.splat(1);
  let slope = f64x2.splat(lowest - 1);
  for (
    let at: usize = 0;
    at < 8 * columns;
    at += 8, factors += 16, motions += 64, slope = f64x2.add(slope, one)
  ) {
    const first = f64x2.mul(f64x2.shuffle(value, value, 0, 0), behind);
    const second = f64x2.mul(f64x2.shuffle(value, value, 1, 1), ahead);
    const apart = f64x2.sub(second, first);
    const heightApart = v128.load(motions);
    const heightBoth = v128.load(motions, 16);
    const climbBefore = v128.load(motions, 48);
    const climbApart = addProduct(addProduct(v128.load(motions, 32), slope, apart), spring, heightApart);
    const climbBoth = addProduct(
      addProduct(climbBefore, slope, f64x2.add(second, first)),
      spring,
      heightBoth,
    );
    const row = addProduct(
      addProduct(f64x2.mul(potentialGain, apart), heightGain, heightApart),
      climbGain,
      f64x2.add(climbBefore, climbBoth),
    );
    v128.store64_lane(cosines + at, row, 0);
    v128.store64_lane(sines + at, row, 1);
    v128.store(motions, f64x2.add(heightApart, climbApart));
    v128.store(motions, f64x2.add(heightBoth, climbBoth), 16);
    v128.store(motions, climbApart, 32);
    v128.store(motions, climbBoth, 48);
    const next = f64x2.sub(
      f64x2.mul(f64x2.mul(v128.load64_splat(factors), sine), value),
      f64x2.mul(f64x2.mul(v128.load64_splat(factors, 8), square), before),
    );
    before = value;
    value = next;
  }
}
