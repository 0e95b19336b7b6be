import {
  catchError,
  concatAll,
  concatWith,
  defer,
  finalize,
  from,
  ignoreElements,
  type Observable,
} from 'rxjs';
import { handledLater } from '../base/tasks.js';

/** Has a resource closed when the stream ends, and gives it back. */
export type Hold = <R extends { close?(): unknown } | undefined>(resource: R) => R;

/**
 * A stream that opens resources for each subscriber. They are closed, the last first, before it completes or
 * fails, and in the background when it is unsubscribed. One that lies `within` another has closed its own before that goes on.
 */
export function holding<T>(open: (hold: Hold) => Promise<Observable<T>>, within?: Hold): Observable<T> {
  return defer(() => {
    const held: Parameters<Hold>[0][] = [];
    const opened = open((resource) => (held.unshift(resource), resource));
    let released: Promise<void> | undefined;
    async function closeAll(): Promise<void> {
      await opened.catch(() => undefined);
      const failures: unknown[] = [];
      for (const resource of held)
        await (async () => resource?.close?.())().catch((error: unknown) => failures.push(error));
      if (failures.length > 0) throw failures[0];
    }
    const release = (): Promise<void> => (released ??= handledLater(closeAll()));
    within?.({ close: release });
    return from(opened).pipe(
      concatAll(),
      catchError((error: unknown) =>
        release().then(
          () => Promise.reject(error),
          () => Promise.reject(error),
        ),
      ),
      concatWith(defer(release).pipe(ignoreElements())),
      finalize(release),
    );
  });
}
