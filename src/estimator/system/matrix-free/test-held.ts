import { dot, less } from '../../../linalg/matrix.js';
import { type HeldTest, LEAST_CURVATURE } from '../../held-parameters.js';
import type { ParameterName } from '../../unknowns.js';
import { SMALL_SYSTEM } from './conjugate-gradients.js';
import type { JointSolve } from './joint-solve.js';
import type { KeptOperator } from './normal-operator.js';

/** Any likeness gives a valid test, and a better one a sharper. Large systems cannot afford the best. */
const MOST_ITERATIONS = 12;
/** It is good enough once the curvature seems to be known to this fraction. */
const TOLERANCE = 0.01;

/** Uses up a solve that has ended, for the sake of the directions that it knows. */
export async function testHeldColumns(
  solve: JointSolve,
  arcs: readonly KeptOperator[],
  names: readonly ParameterName[],
): Promise<HeldTest[]> {
  const { solver, real, equations } = solve;
  for (const iterate of solve.iterates) solver.remove(iterate);
  const update = less(real.iterate.x, equations.point);
  const tests: HeldTest[] = [];
  for (const [held, name] of names.entries()) {
    const likeness = new Float64Array(update.length);
    const { product: cross, squares } = await equations.operator.gradient(likeness, { held });
    const iterate = solver.add(likeness, cross.slice());
    const curvature = (): number => squares - iterate.gain;
    // The weakest direction comes last, and may be the very one that the parameter looks like.
    const isSmall = update.length <= SMALL_SYSTEM;
    const isEnough = (): boolean => !isSmall && iterate.gainToGo < TOLERANCE * curvature();
    for (let left = isSmall ? update.length : MOST_ITERATIONS; left > 0; left--)
      if ((await solver.advance(iterate, isEnough)) !== 'stepped') break;
    solver.remove(iterate);
    const atPoint = arcs.reduce((sum, arc) => sum + arc.outline.heldProducts[held], 0);
    const gradient = atPoint - dot(cross, update) - dot(likeness, real.iterate.gradient);
    if (curvature() > LEAST_CURVATURE * squares)
      tests.push({ name, gradient, curvature: curvature(), likeness });
  }
  return tests;
}
