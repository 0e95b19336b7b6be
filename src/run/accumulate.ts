import { from, map, type Observable, tap } from 'rxjs';
import type { Arc } from '../base/records.js';
import type { ArcOutcome } from '../estimator/arc/outcome.js';
import type { Estimator } from '../estimator/estimator.js';
import { inTurns } from '../operators/in-turns.js';
import { assessEach } from './assess-each.js';
import type { Analysis, Assessment } from './events.js';

/** No orbit goes through the arc's positions, and `detail` says why. */
export function unfitAssessment(arc: Arc, detail: string): Assessment {
  const epochs = [...arc.rate.keys()].filter((epoch) => !Number.isNaN(arc.rate[epoch]));
  return { quality: undefined, dropped: epochs.map((epoch) => ({ epoch, reason: 'unfit-arc', detail })) };
}

export function assessmentOf(arc: Arc, outcome: ArcOutcome, heldOut: boolean = false): Assessment {
  if (outcome.unfit !== undefined) return unfitAssessment(arc, outcome.unfit);
  const { sigma, weightSigma, residualRms, spikes, residuals } = outcome.quality;
  return {
    quality: { sigma, weightSigma, residual: residualRms, ...(heldOut && { heldOut }) },
    dropped: spikes.map(({ epoch, size }) => ({
      epoch,
      reason: 'spike',
      detail: `${Math.round(size)} local sigmas`,
    })),
    residuals,
  };
}

/**
 * Adds each arc to the equations unless it is held out, and gives its assessment. The end of the input passes when just the arcs before
 * it are in: more input takes the others back, so that is the moment for a checkpoint.
 *
 *     in    a b END c |           (an arc takes three steps)
 *     out   - - - A (B END) - - C |
 */
export function accumulate(
  estimator: Pick<Estimator, 'add' | 'look' | 'flush'>,
  isHeldOut: (arc: Arc) => boolean = () => false,
): Analysis {
  function assess(arc: Arc): Observable<Assessment> {
    const heldOut = isHeldOut(arc);
    return from(heldOut ? estimator.look(arc) : estimator.add(arc)).pipe(
      map((outcome) => assessmentOf(arc, outcome, heldOut)),
    );
  }
  return inTurns(
    ({ kind }) => kind === 'input-ended',
    (events$) => events$.pipe(tap({ complete: () => estimator.flush() }), assessEach(assess)),
  );
}
