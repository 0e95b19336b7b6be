import { defer, EMPTY, fromEvent, map, NEVER, of } from 'rxjs';
import type { FrontEnd } from '../jobs/shared/front-end.js';
import { emitWarning, type Warnings } from '../options/program-options.js';

export interface JobControls extends Warnings {
  /** Ends the job with the signal's reason, once all that it held is free. */
  readonly signal?: AbortSignal;
}

export interface RunControls extends JobControls {
  /** If given, the dashboard is served until the run is done, and this hears its address. */
  readonly onDashboard?: (url: string) => void;
}

/** A program in the place of the terminal. */
export function frontEndOf({ onWarning: warn = emitWarning, onDashboard, signal }: RunControls): FrontEnd {
  const quiet = (): void => undefined;
  const stop$ = defer(() => (signal?.aborted ? of(true) : signal ? fromEvent(signal, 'abort') : NEVER)).pipe(
    map(() => signal!.reason),
  );
  return {
    say: quiet,
    print: quiet,
    write: quiet,
    progress: quiet,
    warn,
    announce: onDashboard ?? quiet,
    stop$,
    linger$: EMPTY,
  };
}
