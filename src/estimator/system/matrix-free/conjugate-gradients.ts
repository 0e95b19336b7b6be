// The preconditioned method of Hestenes and Stiefel (1952), for several right-hand sides at once. They take turns to
// propose a direction, and all move along each. That is block conjugate gradients (O'Leary 1980), a product at a time.
import { addScaled, dot, scale } from '../../../linalg/matrix.js';

/**
 * In formal sigmas RMS: a solve may end when the step still to go seems less than this. A few weak directions, which
 * the preconditioner underrates, count for more among few unknowns.
 */
export const toleranceFor = (unknowns: number): number => 0.1 * Math.min(1, Math.sqrt(unknowns / 10_000));
export const MAX_ITERATIONS = 400;
/** Up to so many unknowns all directions are kept, so that as many products solve any system exactly. */
export const SMALL_SYSTEM = 1000;
/** Otherwise each right-hand side keeps its last few. Two would do but for rounding. */
const DIRECTIONS_KEPT = 4;

/** Stands for the inverse of the normal matrix. */
export interface Preconditioner {
  apply(vector: Float64Array): Promise<Float64Array>;
  /** Its diagonal. */
  readonly variances: Float64Array;
}

export interface LinearSystem {
  /** Symmetric and positive definite. */
  times(x: Float64Array): Promise<Float64Array>;
  readonly preconditioner: Preconditioner;
}

/** The solution for one right-hand side, so far. Each step changes it in place. */
export interface Iterate {
  readonly x: Float64Array;
  /** The right-hand side less the matrix times x. */
  readonly gradient: Float64Array;
  /** By how much the steps have lowered its sum of squares, and by how much the preconditioner thinks that the rest would. */
  gain: number;
  gainToGo: number;
}

/** Of unit length under the matrix, with its product. */
interface Direction {
  readonly vector: Float64Array;
  readonly product: Float64Array;
  readonly proposer: Iterate;
}

function move(iterate: Iterate, { vector, product }: Omit<Direction, 'proposer'>): void {
  const length = dot(vector, iterate.gradient);
  addScaled(iterate.x, length, vector);
  addScaled(iterate.gradient, -length, product);
  iterate.gain += length * length;
}

export class ConjugateGradients {
  /** How many directions it has gone along. */
  steps = 0;
  private readonly iterates = new Set<Iterate>();
  private directions: Direction[] = [];

  constructor(private readonly system: LinearSystem) {}

  /** Both arrays are its own from now on. It first moves along the directions that are known. */
  add(x: Float64Array, gradient: Float64Array): Iterate {
    const iterate = { x, gradient, gain: 0, gainToGo: Infinity };
    this.catchUp(iterate);
    this.iterates.add(iterate);
    return iterate;
  }

  /** With a gradient that is free of the steps' rounding. */
  renew(iterate: Iterate, gradient: Float64Array): void {
    iterate.gradient.set(gradient);
    this.catchUp(iterate);
  }

  remove(iterate: Iterate): void {
    this.iterates.delete(iterate);
  }

  /** Renews its `gainToGo`, and unless that `isEnough` makes a step. A breakdown shows a matrix that is not positive definite. */
  async advance(
    iterate: Iterate,
    isEnough: (iterate: Iterate) => boolean = () => false,
  ): Promise<'stepped' | 'converged' | 'breakdown'> {
    const size = iterate.x.length;
    if (this.directions.length >= size) this.startAnew();
    const vector = await this.system.preconditioner.apply(iterate.gradient);
    iterate.gainToGo = dot(iterate.gradient, vector);
    if (!(iterate.gainToGo > 0)) return iterate.gainToGo === 0 ? 'converged' : 'breakdown';
    if (isEnough(iterate)) return 'converged';
    // A second round removes what the rounding of the first left.
    for (let round = 0; round < (size <= SMALL_SYSTEM ? 2 : 1); round++)
      for (const known of this.directions) addScaled(vector, -dot(vector, known.product), known.vector);
    const product = await this.system.times(vector);
    const square = dot(vector, product);
    if (square === 0) return 'converged';
    if (!(square > 0 && square < Infinity)) return 'breakdown';
    for (const one of [vector, product]) scale(one, square ** -0.5);
    const direction = { vector, product, proposer: iterate };
    for (const one of this.iterates) move(one, direction);
    const own = this.directions.filter(({ proposer }) => proposer === iterate);
    const surplus = size > SMALL_SYSTEM && own.length >= DIRECTIONS_KEPT ? own[0] : undefined;
    this.directions = [...this.directions.filter((known) => known !== surplus), direction];
    this.steps++;
    return 'stepped';
  }

  /**
   * A last step that makes up for a restart, as in LGMRES (Baker, Jessup and Manteuffel 2005): in the plane of the way that
   * it has come since it was at `start`, and of the way that it went `before`.
   */
  async extrapolate(
    iterate: Iterate,
    start: Pick<Iterate, 'x' | 'gradient'>,
    before: Float64Array,
  ): Promise<void> {
    const ways = [
      [
        iterate.x.map((value, i) => value - start.x[i]),
        start.gradient.map((value, i) => value - iterate.gradient[i]),
      ],
      [before.slice(), await this.system.times(before)],
    ];
    for (const [k, [vector, product]] of ways.entries()) {
      const square = dot(vector, product);
      if (!(square > 0)) return;
      for (const one of [vector, product]) scale(one, square ** -0.5);
      move(iterate, { vector, product });
      for (const [later, laterProduct] of ways.slice(k + 1)) {
        const along = dot(later, product);
        addScaled(later, -along, vector);
        addScaled(laterProduct, -along, product);
      }
    }
  }

  private catchUp(iterate: Iterate): void {
    for (const direction of this.directions) move(iterate, direction);
  }

  /** The directions span all unknowns, so only rounding is left. */
  private startAnew(): void {
    for (const one of this.iterates) this.catchUp(one);
    this.directions = [];
  }
}
