import { RecentCache } from '../../base/recent-cache.js';
import type { Algebra } from '../../linalg/algebra.js';
import type { Matrix } from '../../linalg/matrix.js';
import { ForceModel } from '../../physics/force-model.js';
import { GravityPartials } from '../../physics/partials.js';
import type { NoiseShape } from '../noise-spectrum.js';
import { type EstimatorSettings, type Linearisation, skyOf } from '../problem.js';
import { polynomialBasis, slepianBasis } from './bases.js';
import { gravitySpectrum } from './integration-errors.js';
import { rangingVectors, SPARE_CYCLES } from './layout.js';
import { chebyshevNodes, type Nodes } from './nodes.js';
import { filterFor, Whitener } from './weighting.js';

/** Full-length arcs come in a few shapes, as the orbit's speed varies. */
const SHAPES_KEPT = 12;

/** For signals of up to so many cycles an arc, or so many polynomials. */
export type BasisKind = { readonly cycles: number } | { readonly polynomials: number };

/** What one thread keeps from arc to arc while the model stays the same. */
export class ArcContext {
  readonly settings: EstimatorSettings;
  readonly forces: ForceModel;
  /** See gravitySpectrum. */
  readonly spectrum: Float64Array;
  private readonly bases = new RecentCache<Matrix>(3 * SHAPES_KEPT);
  private readonly noise: readonly NoiseShape[];
  /** By sampling: for the longest arc so far. */
  private readonly longestFilters = new Map<number, Float64Array>();
  private gravityPartials?: GravityPartials;
  private readonly nodeSets = new RecentCache<Nodes>(SHAPES_KEPT);
  private readonly buffers = new Map<string, Float64Array>();

  constructor(
    model: Linearisation,
    readonly algebra: Algebra,
  ) {
    const { settings, field, noise } = model;
    this.settings = settings;
    this.noise = noise;
    this.forces = new ForceModel(field, skyOf(model), settings, model.grid);
    this.spectrum = gravitySpectrum(field);
  }

  /** Only compressed rows need them, and at a high degree they are large. */
  get partials(): GravityPartials {
    return (this.gravityPartials ??= new GravityPartials(this.settings.degree));
  }

  plainBasis(count: number, kind: BasisKind): Matrix {
    return 'cycles' in kind
      ? this.slepianBasis(count, kind.cycles)
      : this.positionBasis(count, kind.polynomials);
  }

  /** Under the colour of this sampling's noise, and the epochs' own weights. With neither there is no whitener. */
  whitenedBasis(
    count: number,
    step: number,
    kind: BasisKind,
    weights?: Float64Array,
  ): { basis: Matrix; whitener?: Whitener } {
    const plain = this.plainBasis(count, kind);
    const longest = this.longestFilters.get(step);
    const filter = longest && longest.length >= count ** 2 ? longest : filterFor(this.noise, step, count);
    this.longestFilters.set(step, filter);
    if (!weights && filter.length === 0) return { basis: plain };
    const whitener = new Whitener(weights ?? new Float64Array(count).fill(1), filter, this.algebra);
    const whiten = (): Matrix => whitener.whitenBasis(plain);
    return {
      whitener,
      basis: weights ? whiten() : this.bases.get(JSON.stringify([count, step, kind]), whiten),
    };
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

  private slepianBasis(count: number, cycles: number): Matrix {
    const size = rangingVectors(count, cycles, this.settings.observable);
    return this.bases.get(`slepian ${count} ${cycles}`, () =>
      slepianBasis(count, cycles + SPARE_CYCLES, size),
    );
  }
}
