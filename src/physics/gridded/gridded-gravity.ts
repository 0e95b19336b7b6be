import { type GravityField, withDegree } from '../field.js';
import { Gravity } from '../gravity.js';
import { ACCELERATION_SIZE, FORCE_AND_TENSOR_SIZE } from '../point-mass.js';
import { rotateBack, rotateTensorBack, type Rotation } from '../rotation.js';
import { DIRECT_DEGREE, type FieldGrid } from './field-grid.js';
import { startGridKernel, type Workspace } from './kernel.js';
import { GridPlace } from './plan.js';

/** Nearer to the axis than this phase of the shortest wave (rad), dividing by the distance would magnify rounding. */
const POLAR_CAP = 5e-3;
/** There the field is interpolated from outside: at so many radii of the cap to either side, with these weights. */
const ACROSS_CAP = [
  [-4, -1 / 6],
  [-2, 2 / 3],
  [2, 2 / 3],
  [4, -1 / 6],
];

/** Gravity from a field's grid, with the low degrees summed directly. Below the grid all are summed directly. */
export class GriddedGravity implements Pick<Gravity, 'evaluateNonCentral'> {
  private readonly whole: Gravity;
  private readonly low: Gravity;
  private readonly hasTensor: boolean;
  private readonly workspace: Workspace<never, 'patch' | 'sums'>;
  private readonly place = new GridPlace();
  /** From the body's axes to up, south and east. */
  private readonly axes: Rotation = new Float64Array(9);
  private readonly local = new Float64Array(FORCE_AND_TENSOR_SIZE);

  /** The tensor has all of the grid's degrees if `gradientDegree` reaches the first of them. */
  constructor(
    field: GravityField,
    private readonly grid: FieldGrid,
    gradientDegree: number = field.degree,
  ) {
    const { plan } = grid;
    this.whole = new Gravity(field, gradientDegree);
    this.low = new Gravity(withDegree(field, DIRECT_DEGREE), gradientDegree);
    this.hasTensor = gradientDegree > DIRECT_DEGREE;
    this.workspace = startGridKernel(plan, {}, { patch: plan.width ** 2 * plan.terms, sums: 16 });
  }

  evaluateNonCentral(x: number, y: number, z: number, out: Float64Array): void {
    const { plan, ceiling } = this.grid;
    const square = x * x + y * y + z * z;
    if (square < plan.floor * plan.floor) return this.whole.evaluateNonCentral(x, y, z, out);
    this.low.evaluateNonCentral(x, y, z, out);
    if (!(square < ceiling * ceiling)) return;
    const cap = (POLAR_CAP * z) / plan.degree;
    if (x * x + y * y > cap * cap) this.addGridded(x, y, z, 1, out);
    else for (const [offset, weight] of ACROSS_CAP) this.addGridded(x + offset * cap, y, z, weight, out);
  }

  private addGridded(x: number, y: number, z: number, weight: number, out: Float64Array): void {
    const { axes, local } = this;
    const axial = Math.sqrt(x * x + y * y);
    const r = Math.sqrt(axial * axial + z * z);
    axes[0] = x / r;
    axes[1] = y / r;
    axes[2] = z / r;
    axes[6] = -y / axial;
    axes[7] = x / axial;
    axes[3] = axes[2] * axes[7];
    axes[4] = -axes[2] * axes[6];
    axes[5] = -axial / r;

    // Derivatives by u (log r), s (colatitude) and e (longitude)
    const sums = this.derivatives(x, y, z);
    const u = sums[0];
    const s = sums[1];
    const e = sums[2];
    local[0] = u / r;
    local[1] = s / r;
    local[2] = e / axial;
    rotateBack(axes, local, local);
    const size = this.hasTensor ? out.length : ACCELERATION_SIZE;
    if (size > ACCELERATION_SIZE) {
      local[3] = (sums[3] - u) / (r * r);
      local[4] = (sums[6] + u) / (r * r);
      // Laplace's equation
      local[5] = -local[3] - local[4];
      local[6] = (sums[4] - s) / (r * r);
      local[7] = (sums[5] - e) / (r * axial);
      local[8] = (sums[7] - (e * z) / axial) / (r * axial);
      rotateTensorBack(axes, local);
    }
    for (let k = 0; k < size; k++) out[k] += weight * local[k];
  }

  /** In the order of assembly/gridded/derivatives.ts. */
  private derivatives(x: number, y: number, z: number): Float64Array {
    const { place } = this;
    const { plan, rows } = this.grid;
    const { kernel, parts } = this.workspace;
    place.locate(plan, x, y, z);
    // WebAssembly sees only its own memory, and no more than 4 GB.
    const length = plan.width * plan.terms;
    let from = Math.floor(place.row) * rows.stride + Math.floor(place.column) * plan.terms;
    for (let i = 0; i < plan.width; i++, from += rows.stride)
      parts.patch.set(rows.values.subarray(from, from + length), i * length);
    kernel.derivatives(
      plan.width,
      place.column,
      place.rowOffset,
      place.piece,
      parts.patch.byteOffset,
      parts.sums.byteOffset,
    );
    return parts.sums;
  }
}
