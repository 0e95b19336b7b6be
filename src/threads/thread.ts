// The entry of a pool thread.
import { setImmediate } from 'node:timers/promises';
import { workerData } from 'piscina';
import { isInputError } from '../base/input-error.js';
import { type EstimatorJobs, estimatorJobs } from '../estimator/jobs.js';
import { type AlgebraChoice, chooseAlgebra } from '../linalg/choose-algebra.js';
import { ClosingGate } from './closing-gate.js';

export interface WorkerSettings {
  readonly algebra: AlgebraChoice;
  readonly gate: ClosingGate['state'];
}

export interface JobCall {
  readonly name: keyof EstimatorJobs;
  readonly input: unknown;
}

/** An error's name does not survive the way between threads, so bad input is reported as a value. */
export type JobReply = { readonly result: unknown; readonly ms: number } | { readonly badInput: string };

function runJob(jobs: EstimatorJobs, { name, input }: JobCall): JobReply {
  const started = performance.now();
  try {
    return { result: jobs[name](input as never), ms: performance.now() - started };
  } catch (error) {
    if (isInputError(error)) return { badInput: error.message };
    throw error;
  }
}

// Piscina awaits this. A turn of the event loop later, Node has finished loading this module.
const answer: Promise<(call: JobCall) => JobReply | undefined> = setImmediate().then(() => {
  const settings = workerData as WorkerSettings;
  const gate = new ClosingGate(settings.gate);
  const jobs = gate.start(() => estimatorJobs(chooseAlgebra(settings.algebra)));
  return (call) => gate.pass(() => runJob(jobs, call));
});
export default answer;
