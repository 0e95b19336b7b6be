// An arc's operator times forces, and the transpose. WebAssembly sees only its own memory, so each arc is copied there.
import { compileKernel, startKernel } from '../../../base/wasm-kernel.js';
import { CENTRED_STENCIL } from '../quadrature.js';
import { type ArcOperator, MARGIN, pointCount } from './operator.js';

/** See assembly/arc-products.ts. */
type Kernel = Record<
  'integrate' | 'integrateBack' | 'weigh' | 'weighTransposed' | 'project',
  (...numbers: number[]) => void
>;

const COPIED = ['constantSteps', 'byConstants', 'weights', 'filter', 'sections', 'basis'] as const;
type Operand = Omit<ArcOperator, 'outline' | 'parameters' | 'held' | 'twinRows'>;
type Parts = Record<
  (typeof COPIED)[number] | 'stencil' | 'forces' | 'rates' | 'constants' | 'rows',
  Float64Array
>;

/** Numbers. Most arcs fit, and a longer one gets a new kernel. */
const LEAST_MEMORY = 2 ** 18;

let kernelModule: WebAssembly.Module | undefined;

/** Applies the operator that it was given last. */
export class ArcProducts {
  private started?: { kernel: Kernel; memory: Float64Array };
  private arc!: Operand;
  private parts!: Parts;

  use(arc: Operand): this {
    const lengths = {
      stencil: CENTRED_STENCIL.length,
      forces: 3 * pointCount(arc),
      rates: 6 * (arc.count + 4 * MARGIN + 2),
      constants: 6 * arc.count,
      rows: arc.misclosures.length,
      ...Object.fromEntries(COPIED.map((name) => [name, arc[name].length])),
    };
    const needed = Object.values(lengths).reduce((sum, length) => sum + length + 1, 0);
    if (!this.started || this.started.memory.length < needed)
      this.started = startKernel<Kernel>(
        (kernelModule ??= compileKernel('estimator/arc/arc-products.wasm')),
        Math.max(LEAST_MEMORY, 2 * needed),
      );
    const parts: Record<string, Float64Array> = {};
    let end = 0;
    for (const [name, length] of Object.entries(lengths)) {
      parts[name] = this.started.memory.subarray(end, end + length);
      end += length + (length % 2);
    }
    for (const name of COPIED) parts[name].set(arc[name]);
    parts.stencil.set(CENTRED_STENCIL);
    [this.arc, this.parts] = [arc, parts as Parts];
    return this;
  }

  /** The rows that forces at the points make, with the arc's own unknowns eliminated. */
  forward(forces: Float64Array): Float64Array {
    const { count, byForce, samples, sampleRows } = this.arc;
    const [{ kernel }, { rows, constants }] = [this.started!, this.parts];
    this.parts.forces.set(forces);
    rows.fill(0);
    for (let craft = 0; craft < 2; craft++) {
      kernel.integrate(...this.integration(craft));
      const firstForce = 3 * (craft * (count + 2 * MARGIN) + MARGIN);
      for (let at = 0; byForce.length > 0 && at < 3 * count; at++)
        rows[Math.floor(at / 3)] += byForce[3 * craft * count + at] * forces[firstForce + at];
      for (let k = 0, row = 3 * craft * samples.length; k < 3 * samples.length; k++, row++)
        for (let j = 0, first = 6 * samples[Math.floor(k / 3)]; j < 6; j++)
          rows[count + row] += sampleRows[6 * row + j] * constants[first + j];
    }
    kernel.weigh(...this.weighting());
    return this.projected();
  }

  /** Equations 5.45 and 5.46, by projection: what the arc's own unknowns cannot explain of the rows. Missing ones are zero. */
  eliminated(rows: Float64Array): Float64Array {
    this.parts.rows.fill(0).set(rows);
    return this.projected();
  }

  /** The transpose of `forward`, for rows that are eliminated already. It writes the `forces`. */
  backward(eliminated: Float64Array, forces: Float64Array): void {
    const { count, byForce, samples, sampleRows } = this.arc;
    const [{ kernel }, { rows, constants }] = [this.started!, this.parts];
    rows.set(eliminated);
    kernel.weighTransposed(...this.weighting(), constants.byteOffset);
    for (let craft = 0; craft < 2; craft++) {
      constants.fill(0);
      for (let k = 0, row = 3 * craft * samples.length; k < 3 * samples.length; k++, row++)
        for (let j = 0, first = 6 * samples[Math.floor(k / 3)]; j < 6; j++)
          constants[first + j] += sampleRows[6 * row + j] * rows[count + row];
      kernel.integrateBack(...this.integration(craft));
      const firstForce = 3 * (craft * (count + 2 * MARGIN) + MARGIN);
      for (let at = 0; byForce.length > 0 && at < 3 * count; at++)
        this.parts.forces[firstForce + at] += byForce[3 * craft * count + at] * rows[Math.floor(at / 3)];
    }
    forces.set(this.parts.forces);
  }

  private projected(): Float64Array {
    const { rows, basis } = this.parts;
    const { byteOffset, length, byteLength } = rows;
    this.started!.kernel.project(byteOffset, length, basis.byteOffset, basis.length / length, byteLength);
    return rows.slice();
  }

  private integration(craft: number): number[] {
    const { forces, constantSteps, byConstants, stencil, rates, constants, rows } = this.parts;
    const ofCraft = [forces, constantSteps, byConstants].map(
      (part) => part.byteOffset + (craft * part.byteLength) / 2,
    );
    return [this.arc.count, ...ofCraft, ...[stencil, rates, constants, rows].map((part) => part.byteOffset)];
  }

  private weighting(): number[] {
    const { rows, weights, filter, sections } = this.parts;
    const width = Math.sqrt(filter.length);
    return [
      weights.length,
      rows.byteOffset,
      weights.byteOffset,
      width,
      filter.byteOffset,
      sections.length && sections.byteOffset,
    ];
  }
}
