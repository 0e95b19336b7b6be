// The entry of a pool thread.
import { workerData } from 'piscina';
import { isInputError } from '../base/input-error.js';
import { type EstimatorJobs, estimatorJobs } from '../estimator/jobs.js';
import { type AlgebraChoice, chooseAlgebra } from '../linalg/choose-algebra.js';

export interface WorkerSettings {
  readonly algebra: AlgebraChoice;
}

export interface JobCall {
  readonly name: keyof EstimatorJobs;
  readonly input: unknown;
}

/** An error's name does not survive the way between threads, so bad input is reported as a value. */
export type JobReply = { readonly result: unknown; readonly ms: number } | { readonly badInput: string };

const jobs = estimatorJobs(chooseAlgebra((workerData as WorkerSettings).algebra));

export default function runJob({ name, input }: JobCall): JobReply {
  const started = performance.now();
  try {
    return { result: jobs[name](input as never), ms: performance.now() - started };
  } catch (error) {
    if (isInputError(error)) return { badInput: error.message };
    throw error;
  }
}
