// AssemblyScript. The kernel of the gridded field.
// A row of the grid holds the radial terms of one cell after another, two or four terms to a SIMD register. The type
// argument T is the precision, and `isSingle` chooses it. Addresses and lengths are in bytes.
export { setTables } from './gridded/weights';
export { visitPoints } from './gridded/visit-points';
export { derivatives } from './gridded/derivatives';
export { sumOrder } from './gridded/legendre';
export { setCircles } from './gridded/fft';
export { transformMeridian } from './gridded/meridian';
export { transformRow } from './gridded/row';
