import { Observable, type OperatorFunction } from 'rxjs';

export interface Machine<In> {
  next(item: In): void;
  /** Gives out whatever is still held. */
  end(): void;
}

/** An operator with state of its own for each subscription. What it holds is given out when the source completes. */
export function stateful<In, Out>(
  start: (emit: (item: Out) => void) => Machine<In>,
): OperatorFunction<In, Out> {
  return (source) =>
    new Observable<Out>((subscriber) => {
      const machine = start((item) => subscriber.next(item));
      return source.subscribe({
        next(item) {
          try {
            machine.next(item);
          } catch (error) {
            subscriber.error(error);
          }
        },
        error: (error: unknown) => subscriber.error(error),
        complete() {
          try {
            machine.end();
            subscriber.complete();
          } catch (error) {
            subscriber.error(error);
          }
        },
      });
    });
}
