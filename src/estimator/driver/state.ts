import type { PassRequest } from '../system/normal-system.js';

/** Why the passes ended. Only `converged` vouches for the field. */
export type Ending = 'converged' | 'pass-limit' | 'iteration-limit' | 'breakdown';

/** Where the passes stand. */
export interface Standing extends PassRequest {
  /** The arcs that it rests on: the end of the last, and their number. */
  readonly restsOn: { readonly time: number; readonly arcs: number };
  /** The pass under way, or the last, where the streaming one is 1. */
  readonly pass: number;
  /** In formal sigmas RMS; unset if the weights or the arcs have changed since. */
  readonly lastStep?: number;
}

export type FinalState = Standing & { readonly phase: 'errors' | 'done'; readonly ending: Ending };
export type LaterState = (Standing & { readonly phase: 'linearising' | 'solving' }) | FinalState;

/**
 * All that the driver knows. Plain data, and never changed in place.
 *
 *     streaming → linearising ⇄ solving → errors → done
 *
 * A dense run has its first equations from the stream, so it begins at `solving`. More arcs open the passes again.
 */
export type EstimationState = { readonly phase: 'streaming'; readonly pass: 1 } | LaterState;

export const STREAMING: EstimationState = { phase: 'streaming', pass: 1 };

export const nextPass = (state: Standing): LaterState => ({
  ...state,
  phase: 'linearising',
  pass: state.pass + 1,
});
export const isFinal = (state: EstimationState): state is FinalState =>
  ['errors', 'done'].includes(state.phase);
