import { AsyncSubject, type MonoTypeOperatorFunction, type Observable, Subject, tap } from 'rxjs';
import { type Arc, bookedAt, type SourceItem } from '../base/records.js';
import { Credit } from '../streams/credit.js';
import { type Gate, pulled, pulledSingly } from '../streams/pulled.js';
import { ReplayClock, type Speed } from '../streams/replay-clock.js';
import { type Source, WARM_UP } from '../streams/source.js';

/** Segments that may wait to be written. */
const WRITES_AHEAD = 8;

/** Decides when records flow, never what becomes of them: credit, the replay clock, and a viewer's controls. */
export class Flow {
  readonly clock: ReplayClock;
  readonly writes = new Credit(WRITES_AHEAD);
  private readonly arcs: Credit;
  /** Each record as it enters, and each use of a control. */
  readonly read$ = new Subject<SourceItem>();
  readonly controlled$ = new Subject<void>();
  /** Fires once, before the operators give out what they hold. */
  readonly inputEnded$ = new AsyncSubject<true>();
  hasInputEnded = false;
  private stepping = false;
  private heldSinceMs?: number;
  private reading?: Pick<Source, 'live'>;

  /** So many arcs may be under way at once. */
  constructor(arcsAhead: number, speed: Speed = 'max') {
    this.arcs = new Credit(arcsAhead);
    this.clock = new ReplayClock(speed);
  }

  /** The records from a little before `frontier` on. Those before it only warm the operators up, and need no clock. */
  pull(source: Pick<Source, 'read' | 'live'>, frontier: number): Observable<SourceItem> {
    const end = (): void => {
      this.reading = this.heldSinceMs = undefined;
      this.hasInputEnded = true;
      this.inputEnded$.next(true);
      this.inputEnded$.complete();
    };
    const gate: Gate<SourceItem> = (item) =>
      this.waitForCredit() ??
      (bookedAt(item) < frontier || this.stepping ? undefined : this.clock.wait(bookedAt(item)));
    this.reading = source;
    return pulled(() => source.read(frontier - WARM_UP), gate).pipe(
      tap({
        subscribe: () => source.live?.ending$.subscribe(end),
        next: (item) => this.read$.next(item),
        complete: end,
      }),
    );
  }

  /** For how long the next record has waited for the analysis or the store. */
  get heldSeconds(): number {
    return (performance.now() - (this.heldSinceMs ?? Infinity)) / 1000;
  }

  /** Arcs that were logged before, as credit allows. */
  pullLogged(arcs: () => AsyncIterable<Arc>): Observable<Arc> {
    return pulledSingly(arcs, () => this.arcs.wait());
  }

  takeCredit(): void {
    this.arcs.take();
    this.stepping = false;
  }

  returnCredit<Event extends { readonly kind: string }>(): MonoTypeOperatorFunction<Event> {
    return tap(({ kind }) => kind === 'assessment' && this.arcs.giveBack());
  }

  setPaused(paused: boolean): void {
    this.stepping = false;
    this.clock.setPaused(paused);
    this.controlled$.next();
  }

  /** Lets records flow until one more arc has closed, and pauses. */
  step(): void {
    this.setPaused(true);
    this.stepping = true;
    this.clock.wake();
  }

  setSpeed(speed: Speed): void {
    this.clock.setSpeed(speed);
    this.controlled$.next();
  }

  /** Has an endless run finish with what it has read. False if it is not reading an endless source. */
  finishEarly(): boolean {
    if (!this.reading?.live) return false;
    this.reading.live.stopReading();
    this.clock.setSpeed('max');
    this.setPaused(false);
    return true;
  }

  private waitForCredit(): Promise<void> | undefined {
    const wait = this.arcs.wait() ?? this.writes.wait();
    this.heldSinceMs = wait && (this.heldSinceMs ?? performance.now());
    return wait;
  }
}
