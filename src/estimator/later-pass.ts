import { mapAhead, type Remote } from '../base/jobs.js';
import type { Arc } from '../base/records.js';
import { addScaled, type Matrix } from '../linalg/matrix.js';
import type { NormalAccumulator } from './accumulator.js';
import type { ArcOutcome, ArcRequest } from './arc/arc-equations.js';
import { arcLayout } from './arc/layout.js';
import type { EstimatorJobs } from './jobs.js';
import type { SpectrumSums } from './noise-spectrum.js';
import type { Linearisation } from './problem.js';
import type { Weights } from './weights.js';

/** The stored arcs, as later passes need them. */
export interface ArcArchive {
  /** In time order, the same arcs that were added. */
  arcs(): AsyncIterable<Arc>;
  /** Takes an arc's new outcome. */
  revise(arc: Arc, outcome: ArcOutcome): Promise<void>;
}

/** What it takes to put an arc into the equations. */
export interface ArcSetting {
  readonly equations: NormalAccumulator;
  readonly jobs: Remote<EstimatorJobs>;
  readonly model: Linearisation;
}

/** `note` sees the outcome before the batch that holds the rows counts as filled. */
export function addArcRows(
  { equations, jobs, model }: ArcSetting,
  request: ArcRequest,
  sign: 1 | -1,
  note?: (outcome: ArcOutcome) => void,
): Promise<ArcOutcome> {
  const fill = async (rows: Matrix): Promise<ArcOutcome> => {
    const outcome = await jobs.arcEquations({ ...request, model, rows });
    note?.(outcome);
    return outcome;
  };
  return equations.addRows(arcLayout(request.arc, model.settings).rows, fill, sign);
}

/** One round over the stored arcs at a new point of linearisation. It renews the right-hand side and the sigmas. */
export class LaterPass {
  /** Of the residuals, for each sampling. */
  spectra: SpectrumSums[] = [];

  /** Up to `arcsAhead` arcs are under way at once. */
  constructor(
    private readonly setting: ArcSetting,
    private readonly archive: ArcArchive,
    private readonly weights: Weights,
    private readonly arcsAhead: number,
    private readonly probes?: Matrix,
  ) {}

  async withNewMatrix(): Promise<void> {
    this.setting.equations.matrix.clear();
    await this.evaluate(() => true);
  }

  /** Renews the rows of the arcs that start at these times, and no others. */
  async withOldMatrix(renewed: ReadonlySet<number>): Promise<void> {
    for await (const arc of renewed.size > 0 ? this.archive.arcs() : []) {
      if (renewed.has(arc.time))
        await addArcRows(this.setting, { arc, sigma: this.weights.get(arc.time)!.inMatrix }, -1);
    }
    await this.evaluate((arc) => renewed.has(arc.time));
  }

  private async evaluate(needsRows: (arc: Arc) => boolean): Promise<void> {
    const { setting, weights, archive, probes } = this;
    const { equations, jobs, model } = setting;
    await equations.settled(() => equations.resetTotals());
    this.spectra = [];
    const outcomeOf = async (arc: Arc): Promise<{ arc: Arc; outcome?: ArcOutcome }> => {
      const weight = weights.get(arc.time);
      if (!weight) return { arc };
      const request = { arc, sigma: weight.current, probes };
      return {
        arc,
        outcome: await (needsRows(arc)
          ? addArcRows(setting, request, 1)
          : jobs.arcEquations({ ...request, model })),
      };
    };
    for await (const { arc, outcome } of mapAhead(archive.arcs(), this.arcsAhead, outcomeOf)) {
      if (!outcome) continue;
      if (outcome.unfit === undefined) {
        const weight = weights.get(arc.time)!;
        weight.estimated = outcome.quality.sigma;
        if (needsRows(arc)) weight.inMatrix = weight.current;
        else equations.addContribution(outcome.contribution);
        if (outcome.quality.spectrum) this.addSpectrum(outcome.quality.spectrum);
      } else weights.delete(arc.time);
      await archive.revise(arc, outcome);
    }
    await equations.settled(() => undefined);
  }

  private addSpectrum(sums: SpectrumSums): void {
    const total = this.spectra.find(({ step }) => step === sums.step);
    if (!total) return void this.spectra.push(sums);
    addScaled(total.observed, 1, sums.observed);
    addScaled(total.expected, 1, sums.expected);
  }
}
