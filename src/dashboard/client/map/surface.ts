import { zeroCoefficients } from '../../../moon/field.js';
import { functionalSeries } from '../../../moon/functionals.js';
import { synthesiseGrid } from '../../../moon/grid.js';
import type { RunInfo, Solution } from '../../../streams/run-view.js';
import type { PageState } from '../state.js';
import { Coverage } from './coverage.js';
import { paintRelief } from './relief.js';

/** Beyond this degree the smaller image has fewer than five cells to a wavelength. */
const FINE_DEGREE = 200;

/** The image that wraps the globe, for one run. It is repainted only when what it shows has changed. */
export class Surface {
  private readonly width: number;
  private readonly coverage: Coverage;
  /** The `from` of the segments in the coverage. */
  private readonly covered = new Set<number>();
  private painted?: { solution?: Solution; image: ImageData };

  constructor(readonly info: RunInfo) {
    this.width = info.degree > FINE_DEGREE ? 2048 : 1024;
    this.coverage = new Coverage({ width: this.width, height: this.width / 2 }, info.degree);
  }

  imageOf({ solution, segments }: PageState): ImageData {
    const coveredBefore = this.covered.size;
    for (const { from, arc } of segments) {
      if (!solution || !arc?.track || arc.end > solution.time || this.covered.has(from)) continue;
      this.coverage.add(arc.track);
      this.covered.add(from);
    }
    if (!this.painted || this.painted.solution !== solution || this.covered.size > coveredBefore) {
      const series = solution ? functionalSeries(solution.field, 'anomaly') : zeroCoefficients(0);
      const pixels = paintRelief(synthesiseGrid(series, this.width), this.coverage.cells);
      this.painted = { solution, image: new ImageData(pixels, this.width) };
    }
    return this.painted.image;
  }
}
