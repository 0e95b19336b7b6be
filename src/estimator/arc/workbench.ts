import { RecentCache } from '../../base/recent-cache.js';
import type { Algebra } from '../../linalg/algebra.js';
import type { Matrix } from '../../linalg/matrix.js';
import { ForceModel } from '../../moon/forces.js';
import { GravityPartials } from '../../moon/partials.js';
import { Sky } from '../../moon/sky.js';
import type { EstimatorSettings, Linearisation } from '../problem.js';
import { polynomialBasis, slepianBasis } from './bases.js';
import { rangingVectors, SPARE_CYCLES } from './layout.js';
import { chebyshevNodes, type Nodes } from './nodes.js';

/** Full-length arcs come in a few shapes, as the orbit's speed varies. */
const SHAPES_KEPT = 12;

/** What one thread keeps from arc to arc while the model stays the same. */
export class Workbench {
  readonly settings: EstimatorSettings;
  readonly forces: ForceModel;
  readonly partials: GravityPartials;
  private readonly bases = new RecentCache<Matrix>(2 * SHAPES_KEPT);
  private readonly nodeSets = new RecentCache<Nodes>(SHAPES_KEPT);
  private readonly buffers = new Map<string, Float64Array>();

  constructor(
    { settings, field, kernels }: Linearisation,
    readonly algebra: Algebra,
  ) {
    this.settings = settings;
    this.forces = new ForceModel(field, new Sky(kernels), settings);
    this.partials = new GravityPartials(settings.degree);
  }

  rangingBasis(count: number, cycles: number): Matrix {
    const size = rangingVectors(count, cycles, this.settings.observable);
    return this.bases.get(`slepian ${count} ${cycles}`, () =>
      slepianBasis(count, cycles + SPARE_CYCLES, size),
    );
  }

  positionBasis(count: number, size: number): Matrix {
    return this.bases.get(`polynomial ${count} ${size}`, () => polynomialBasis(count, size));
  }

  nodes(count: number, size: number): Nodes {
    return this.nodeSets.get(`${count} ${size}`, () => chebyshevNodes(count, size));
  }

  /** A large buffer with arbitrary contents, which the next call for the same purpose reuses. */
  scratch(purpose: string, length: number): Float64Array {
    if ((this.buffers.get(purpose)?.length ?? -1) < length)
      this.buffers.set(purpose, new Float64Array(length));
    return this.buffers.get(purpose)!.subarray(0, length);
  }
}
