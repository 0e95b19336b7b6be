import { DEGREE } from '#dist/physics/constants.js';
import { coefficientIndex, zeroCoefficients } from '#dist/physics/field.js';
import { legendreFactors, legendreValues } from '#dist/physics/legendre.js';

export const direction = (latitude: number, longitude: number) => [
  Math.cos(latitude * DEGREE) * Math.cos(longitude * DEGREE),
  Math.cos(latitude * DEGREE) * Math.sin(longitude * DEGREE),
  Math.sin(latitude * DEGREE),
];
export const dot = (a: number[], b: number[]) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The parts of a tensor under the names of their maps. `tensor` takes two of the axes north, east and up. */
export const gradientsOf = (tensor, [N, E, U]) => ({
  gradient: tensor(U, U),
  'gradient-nn': tensor(N, N),
  'gradient-ee': tensor(E, E),
  'gradient-ne': tensor(N, E),
  'gradient-nu': tensor(N, U),
  'gradient-eu': tensor(E, U),
});

/** The coefficients of a point mass, `share` of the reference radius from the centre, by the addition theorem. */
export function pointMass(degree: number, share: number, latitude: number, longitude: number) {
  const { c, s } = zeroCoefficients(degree);
  const legendre = legendreValues(legendreFactors(degree), latitude * DEGREE, c.slice());
  for (let n = 0; n <= degree; n++)
    for (let m = 0, i = coefficientIndex(n, 0); m <= n; m++, i++) {
      c[i] = (share ** n * legendre[i] * Math.cos(m * longitude * DEGREE)) / (2 * n + 1);
      s[i] = (share ** n * legendre[i] * Math.sin(m * longitude * DEGREE)) / (2 * n + 1);
    }
  return { degree, c, s };
}

/** Each cell's value, from north to south and from 0° E. */
export const cellsOf = (lines: number, valueAt: (latitude: number, longitude: number) => number) =>
  Float64Array.from({ length: 2 * lines * lines }, (_, i) =>
    valueAt(
      90 - ((Math.floor(i / (2 * lines)) + 0.5) * 180) / lines,
      (((i % (2 * lines)) + 0.5) * 180) / lines,
    ),
  );
