/** Writes the weights that interpolate values given at `nodes` to `at`. */
export function lagrangeWeights(nodes: ArrayLike<number>, at: number, weights: Float64Array): Float64Array {
  for (let j = 0; j < nodes.length; j++) {
    let numerator = 1;
    let denominator = 1;
    for (let k = 0; k < nodes.length; k++) {
      if (k === j) continue;
      numerator *= at - nodes[k];
      denominator *= nodes[j] - nodes[k];
    }
    weights[j] = numerator / denominator;
  }
  return weights;
}

// Gauss-Legendre on [-1, 1], exact to degree 15: positive abscissae with their weights.
const GAUSS = [
  [0.1834346424956498, 0.362683783378362],
  [0.525532409916329, 0.3137066458778873],
  [0.7966664774136267, 0.2223810344533745],
  [0.9602898564975363, 0.1012285362903763],
] as const;

/**
 * Weights that integrate the polynomial through `nodes` (at most 15) from `from` to `to`, once or twice.
 * The double integral starts at rest.
 */
export function integrationWeights(
  nodes: ArrayLike<number>,
  from: number,
  to: number,
  times: 1 | 2,
): Float64Array {
  const weights = new Float64Array(nodes.length);
  const values = new Float64Array(nodes.length);
  const half = (to - from) / 2;
  for (const [abscissa, weight] of GAUSS) {
    for (const side of [-1, 1]) {
      const at = from + half * (1 + side * abscissa);
      const factor = weight * half * (times === 2 ? to - at : 1);
      lagrangeWeights(nodes, at, values);
      for (let j = 0; j < nodes.length; j++) weights[j] += factor * values[j];
    }
  }
  return weights;
}
