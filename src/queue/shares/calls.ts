// What an iterative run asks of the worker that has a share of its arcs. Each call says all that it rests on, and operators
// are also in files, so that any other worker can answer in its place.
import type { Arc } from '../../base/records.js';
import type { ArcOperator } from '../../estimator/arc/operator/operator.js';
import type { LiveInput, PassInput } from '../../estimator/system/matrix-free/arc-keeper.js';
import type { OperatorCall } from '../../estimator/system/matrix-free/shared-operator.js';

/** The names of its files in the exchange. They begin with their model's id, and go with it. */
export interface ArcFiles {
  readonly file: string;
  /** Of the last call that changed its rows. */
  readonly rows?: string;
}

/** By each operator's file. */
export type ChangedRows = Record<string, Pick<ArcOperator, 'misclosures' | 'twinRows'>>;

export type ArcOrder = { readonly file: string; readonly arc: Arc } & (
  | { readonly kind: 'pass'; readonly input: Omit<PassInput, 'model' | 'arc'> }
  | { readonly kind: 'live'; readonly input: Omit<LiveInput, 'model' | 'arc'> }
);

export interface ShareCall extends OperatorCall {
  readonly arcs: readonly ArcFiles[];
  /** Where to write the rows, if it changes them. */
  readonly rows?: string;
}

export type Call = {
  readonly modelId: string;
  /** The operators that have gone to other workers. */
  readonly released: readonly string[];
} & ({ readonly orders: readonly ArcOrder[] } | { readonly operator: ShareCall });

export type Answer = { readonly value?: unknown; readonly seconds: number } | { readonly badInput: string };
