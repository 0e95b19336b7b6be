import type { Estimator } from '../estimator/estimator.js';
import { CheckpointFiles } from '../store/checkpoint-files.js';
import { restoreCheckpoint, saveCheckpoints } from './checkpoints.js';
import type { Ledger } from './ledger.js';
import { offerSnapshots } from './offer-snapshots.js';
import { estimate, type EstimateSettings } from './pipeline.js';
import type { RunParts } from './run.js';

/** The parts of a stored run that estimate a field. They go on from its checkpoint, and keep that current. */
export async function storedEstimate(
  estimator: Estimator,
  log: Ledger,
  settings: EstimateSettings,
  warn: (message: string) => void,
): Promise<Pick<RunParts, 'log' | 'analysis' | 'analysedUntil' | 'latest' | 'subscribers'>> {
  const files = new CheckpointFiles(log.store);
  const { state, matrix } = await restoreCheckpoint(files, estimator, log.assessedUntil, warn);
  const latest = await log.store.latestSolution();
  const analysis = estimate(estimator, log, { ...settings, solvedUntil: latest?.time }, state);
  return {
    log,
    latest,
    analysedUntil: estimator.extent.last.end,
    analysis: (events$) => events$.pipe(analysis, offerSnapshots(estimator, state)),
    subscribers: [saveCheckpoints(files, matrix)],
  };
}
