// A run is revised as it is resumed: all is closed, and the job begins again on the same folder. What others are connected
// to outlives that.
import { defer, type Observable, of, ReplaySubject, retry, throwError } from 'rxjs';
import type { Dashboard } from '../../dashboard/server.js';
import type { MetricsServer } from '../../dashboard/metrics-server.js';
import { keepingDoubts } from '../../formats/warn.js';
import type { DashboardOptions } from '../../options/run-options.js';
import type { TopographyOptions } from '../../options/topography-options.js';
import type { Relief } from '../../physics/relief/relief.js';
import type { RunEvent } from '../../run/events.js';
import type { RunView } from '../../run/run-view.js';
import { Relay } from '../../streams/feed/relay.js';
import type { FeedServerOptions } from '../../streams/feed/server.js';
import { type Hold, holding } from '../../streams/holding.js';
import type { Replacement } from '../../streams/live/revise-inbox.js';
import type { ReplayClock } from '../../streams/replay-clock.js';
import type { FrontEnd } from './front-end.js';
import { serveDashboard } from './serve-dashboard.js';

class Revision extends Error {}

export type ServingOptions = DashboardOptions & TopographyOptions & { readonly metricsPort?: number };

export class Station {
  /** After a revision it repeats nothing that it has said. */
  readonly frontEnd: FrontEnd;
  /** The warnings of the attempt under way that bear on its result. */
  readonly doubts = new Set<string>();
  /** The run's, once it is made. */
  folder?: string;
  /** As a viewer has left it. */
  clock?: ReplayClock;
  /** The files for which the run is being revised. */
  replacements: readonly Replacement[] = [];
  /** Errors to end the attempt under way: for a revision, or because the feed has failed. */
  interruption$ = new ReplaySubject<never>();
  private isRepeating = false;
  private dashboard?: Dashboard;
  private metrics?: MetricsServer;
  private relay?: Relay;

  constructor(
    /** That of whoever started the job. */
    readonly user: FrontEnd,
    private readonly hold: Hold,
    readonly mayRevise: boolean,
  ) {
    const said = new Set<string>();
    const once = (tell: (message: string) => void) => (message: string) => {
      if (!this.isRepeating || !said.has(message)) tell(message);
      said.add(message);
    };
    this.frontEnd = { ...user, say: once(user.say), warn: keepingDoubts(once(user.warn), this.doubts) };
  }

  revise(replacements: readonly Replacement[] = []): void {
    this.replacements = [...this.replacements, ...replacements];
    this.interruption$.error(new Revision());
  }

  beginAgain(): void {
    this.isRepeating = true;
    this.doubts.clear();
    this.interruption$ = new ReplaySubject<never>();
  }

  /** On the console and in the metrics, where the options ask for those. */
  async show(view: RunView, options: ServingOptions, relief?: Relief): Promise<void> {
    const { host, token, metricsPort: port, headless } = options;
    if (this.metrics) this.metrics.show(view);
    else if (port !== undefined) {
      const { startMetricsServer } = await import('../../dashboard/metrics-server.js');
      this.metrics = this.hold(await startMetricsServer(view, { host, port, token }));
      this.user.print(`Metrics: ${this.metrics.url}`);
    }
    if (this.dashboard) this.dashboard.show(view);
    else if (!headless) this.dashboard = await serveDashboard(view, options, this.user, this.hold, relief);
  }

  /** The first call starts the feed's server, once the relay has been handed an inbox by `begin`. */
  async listen(options: Omit<FeedServerOptions, 'fail'>, begin: (relay: Relay) => void): Promise<void> {
    if (this.relay) return begin(this.relay);
    begin((this.relay = new Relay()));
    const { startFeedServer } = await import('../../streams/feed/server.js');
    const fail = (error: unknown): void => this.interruption$.error(error);
    this.user.print(`Feed: ${this.hold(await startFeedServer(this.relay, { ...options, fail })).url}`);
  }
}

/** Makes an attempt at a run, and another for each revision. One whose records come only once cannot be revised while it runs. */
export function supervise(
  frontEnd: FrontEnd,
  attempt: (station: Station) => Observable<RunEvent>,
  { mayRevise = true }: { readonly mayRevise?: boolean } = {},
): Observable<RunEvent> {
  return holding(async (hold) => {
    const station = new Station(frontEnd, hold, mayRevise);
    return defer(() => attempt(station)).pipe(
      retry({
        delay: (error: unknown) =>
          error instanceof Revision ? of(station.beginAgain()) : throwError(() => error),
      }),
    );
  });
}
