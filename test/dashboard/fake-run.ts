import { BehaviorSubject, ReplaySubject, Subject } from 'rxjs';
import { perStream } from '#dist/base/records.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { type GravityField } from '#dist/physics/field.js';
import type { ArcRecords, RunHistory } from '#dist/store/run-history.js';
import type { RunInfo, RunStatus, RunView, SegmentSummary, Solution } from '#dist/run/run-view.js';

const ARC_SECONDS = 3600;

/** A run that a test moves by hand. */
export class FakeRun implements RunView {
  readonly info: RunInfo;
  readonly status$ = new BehaviorSubject<RunStatus>({
    phase: 'streaming',
    pass: 1,
    progress: 0,
    time: 0,
    paused: false,
    speed: 600,
    reachedSpeed: 600,
    arcs: 0,
    records: perStream(() => ({ read: 0, used: 0, setAside: {} })),
  });
  readonly solution$ = new ReplaySubject<Solution>(1);
  readonly segment$ = new Subject<SegmentSummary>();
  private readonly stored = new Map<number, SegmentSummary>();

  private readonly solutions: Solution[] = [];
  readonly records = new Map<number, ArcRecords>();
  steps = 0;
  readonly history: RunHistory = {
    solutionCount: async () => this.solutions.length,
    solution: async (index) => this.solutions[index],
    segment: async (index) => this.stored.get(index * ARC_SECONDS),
    settledSegments: () => this.segments(),
    arcRecords: async (index) => this.records.get(index),
    solutionFile: async ({ arcs }) => `arcs ${arcs}`,
    records: async () => [],
  };
  readonly monitor = {
    events$: new BehaviorSubject([]),
    alarms$: new BehaviorSubject([]),
    acknowledge: (id: string) => {
      const { alarms$ } = this.monitor;
      alarms$.next(
        alarms$.value.map((alarm) => (alarm.id === id ? { ...alarm, acknowledged: true } : alarm)),
      );
    },
  };

  constructor(info: Partial<RunInfo> = {}) {
    const span = { start: 0, end: 700 * ARC_SECONDS };
    this.info = {
      mode: 'replay',
      title: 'A test',
      simulated: true,
      hasTrack: true,
      span,
      observable: 'rate',
      degree: 20,
      frame: 'a test frame',
      ...info,
    };
  }

  async *segments() {
    yield* [...this.stored.values()].sort((a, b) => a.from - b.from);
  }

  pause() {
    this.report({ paused: true });
  }

  play() {
    this.report({ paused: false });
  }

  step() {
    this.steps++;
  }

  setSpeed(speed: number | 'max') {
    this.report({ speed });
  }

  report(change: Partial<RunStatus>) {
    this.status$.next({ ...this.status$.value, ...change });
  }

  /** An alarm that has cleared, unless `more` says otherwise. */
  ring(kind: string, start: number, more = {}) {
    const { alarms$ } = this.monitor;
    const about = { id: `${kind} ${start}`, kind, stream: 'ranging', text: 'In a test', acknowledged: false };
    alarms$.next([...alarms$.value, { ...about, state: 'cleared', start, end: start, time: start, ...more }]);
  }

  /** Stores or revises the segment of that index, with an arc that flies north along `longitude`, `reach` degrees to each side of the equator. */
  store(
    index: number,
    longitude = 0,
    setAside: SegmentSummary['setAside'] = [],
    { sigma = 1e-6, ranging = 720, reach = 90, ...more } = {},
  ) {
    const [from, until] = [index * ARC_SECONDS, (index + 1) * ARC_SECONDS];
    const latitudes = Array.from({ length: 61 }, (_, i) => reach * (i / 30 - 1));
    const track = Float32Array.from(
      latitudes.flatMap((latitude) => [longitude, latitude, longitude, latitude]),
    );
    const arc = { start: from, end: until - 5, step: 5, epochs: 720, sigma, track, ...more };
    const segment = { index, from, until, arc, used: { ...perStream(() => 720), ranging }, setAside };
    this.stored.set(from, segment);
    this.segment$.next(segment);
    this.report({ time: until, arcs: this.stored.size });
  }

  solve(field: GravityField = degreeTwoMoon(), more: Partial<Solution> = {}) {
    const { time, arcs } = this.status$.value;
    const solution = {
      time,
      arcs,
      pass: 1,
      field,
      errorDraws: [],
      sigma0: 1,
      constrained: true,
      parameters: {},
      ...more,
    };
    this.solutions.push(solution);
    this.solution$.next(solution);
  }
}
