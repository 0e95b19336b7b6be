import type { NoiseShape } from '../noise-spectrum.js';

/** All that the ladder needs to go on. Plain data. */
export interface LadderState {
  /** The arcs that it rests on: the end of the last, and their number. */
  readonly time: number;
  readonly arcs: number;
  rung: number;
  /** Passes made in all, the streaming one included, and those finished on this rung. */
  pass: number;
  passesOnRung: number;
  /** To the prior, in the rung's unknowns. */
  correction: Float64Array;
  /** See WeighingRequest. */
  share: number;
  noise: readonly NoiseShape[];
  sigma0: number;
  /** Whether Kaula's rule holds the last rung. It always holds those below. */
  held: boolean;
  /** Set once a solve on the last rung has run out of iterations, as it does where the tracks are too sparse. */
  unsettled?: boolean;
  /** Set once the field is final: whether its passes converged. */
  converged?: boolean;
  /** Solutions for pure noise and then for each parameter's unit vector; and how far the next has come. */
  readonly probes: Float64Array[];
  probe?: Float64Array;
}
