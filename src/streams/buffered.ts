import { fromEvent, type Observable, takeUntil, tap } from 'rxjs';
import { Signal } from '../base/signal.js';

/**
 * The opposite of `pulled`. It subscribes at once, and keeps what is pushed until it is asked for. An error aborts
 * `ending`, and an abort unsubscribes; the reason is thrown once all that came before it has been taken.
 */
export function buffered<T>(
  batches$: Observable<readonly T[]>,
  ending: AbortController,
): AsyncGenerator<T[]> {
  const { signal } = ending;
  const waiting: T[] = [];
  const changed = new Signal();
  let isComplete = false;
  if (!signal.aborted)
    batches$
      .pipe(tap({ complete: () => (isComplete = true) }), takeUntil(fromEvent(signal, 'abort')))
      .subscribe({
        next(batch) {
          for (const item of batch) waiting.push(item);
          changed.notify();
        },
        error: (error: unknown) => ending.abort(error),
      })
      .add(() => changed.notify());

  async function* drain(): AsyncGenerator<T[]> {
    for (;;) {
      while (waiting.length > 0) yield waiting.splice(0);
      if (isComplete) return;
      signal.throwIfAborted();
      await changed.wait();
    }
  }
  return drain();
}
