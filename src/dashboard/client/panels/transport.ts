import {
  BehaviorSubject,
  combineLatest,
  EMPTY,
  interval,
  type Observable,
  switchMap,
  timeInterval,
} from 'rxjs';
import { DAY, HOUR } from '../../../physics/time.js';
import type { Command } from '../../protocol.js';
import { byId, setNotice, setNumbers, setText } from '../dom.js';
import { formatSpeed, formatTime } from '../format.js';
import { bodyOf } from '../looks.js';
import { whenChanged } from '../pace.js';
import { hasEnded, type Scene, whyOtherTime } from '../scene.js';
import type { ChangeView } from '../view.js';

const SPEEDS = [1, 60, 600, HOUR, 6 * HOUR, DAY, Infinity];
const FRAME_MS = 100;
/** At maximum speed, playing the past takes so many seconds for the whole run. */
const FASTEST_REVIEW_SECONDS = 20;

function liveLabel(scene: Scene): string {
  if (hasEnded(scene)) return scene.live ? 'At the end' : 'Go to the end';
  if (!scene.connected) return scene.live ? 'Last heard' : 'Go to the last';
  return scene.live ? 'Live' : 'Return to live';
}

/** Steers the run while the page follows it. In the past, and once the run has ended, it moves this page's time. */
export class Transport {
  private scene?: Scene;
  private readonly reviewing$ = new BehaviorSubject(false);
  /** Unset while the past plays at the run's own speed. */
  private readonly reviewSpeed$ = new BehaviorSubject<number | undefined>(undefined);

  constructor(
    scene$: Observable<Scene>,
    private readonly change: ChangeView,
    private readonly sendCommand: (command: Command) => void,
  ) {
    const select = byId<HTMLSelectElement>('speed');
    select.onchange = () => this.setSpeed(Number(select.value));
    byId('play').onclick = () => this.toggle();
    byId('back').onclick = () => this.step(-1);
    byId('step').onclick = () => this.step(1);
    byId('live').onclick = () => this.goTo(undefined);
    scene$.subscribe((scene) => {
      this.scene = scene;
      if (scene.live && this.reviewing$.value) this.reviewing$.next(false);
    });
    const changed$ = combineLatest([scene$, this.reviewing$, this.reviewSpeed$]);
    changed$.subscribe(([scene]) => this.show(scene));
    changed$
      .pipe(whenChanged(() => [this.speed]))
      .subscribe(() => setNumbers(select, SPEEDS, this.speed, formatSpeed));
    this.reviewing$
      .pipe(switchMap((on) => (on ? interval(FRAME_MS).pipe(timeInterval()) : EMPTY)))
      .subscribe(({ interval: ms }) => this.goTo(this.scene!.time + (this.reviewPace * ms) / 1000));
  }

  toggle(): void {
    const { scene } = this;
    if (!scene) return;
    if (this.steersRun) return this.send({ kind: scene.status.paused ? 'play' : 'pause' });
    if (scene.live) this.rewind();
    this.reviewing$.next(!this.reviewing$.value);
  }

  /** To the end of the arc before, or of the next. */
  step(direction: 1 | -1): void {
    const { scene } = this;
    if (!scene) return;
    this.reviewing$.next(false);
    if (direction === 1 && this.steersRun) return this.send({ kind: 'step' });
    const ends = scene.segments.flatMap(({ arc }) => arc?.end ?? []);
    if (direction === 1) this.goTo(ends.find((end) => end > scene.time));
    else this.goTo((scene.live ? ends.at(-2) : ends.findLast((end) => end < scene.time)) ?? scene.span.start);
  }

  rewind(): void {
    if (this.scene) this.goTo(this.scene.span.start);
  }

  /** Undefined, or a time that the run has not reached, returns to live. */
  goTo(time: number | undefined): void {
    this.change({
      time: time !== undefined && this.scene && time < this.scene.status.time ? time : undefined,
      pick: undefined,
    });
  }

  changeSpeed(direction: 1 | -1): void {
    const speed =
      direction === 1 ? SPEEDS.find((one) => one > this.speed) : SPEEDS.findLast((one) => one < this.speed);
    if (speed) this.setSpeed(speed);
  }

  private get steersRun(): boolean {
    return this.scene !== undefined && this.scene.live && !hasEnded(this.scene);
  }

  private get speed(): number {
    const speed = (this.steersRun ? undefined : this.reviewSpeed$.value) ?? this.scene?.status.speed ?? 'max';
    return speed === 'max' ? Infinity : speed;
  }

  private get reviewPace(): number {
    const { start, end } = this.scene!.span;
    return this.speed === Infinity ? (end - start) / FASTEST_REVIEW_SECONDS : this.speed;
  }

  private setSpeed(speed: number): void {
    this.reviewSpeed$.next(this.steersRun ? undefined : speed);
    if (this.steersRun) this.send({ kind: 'speed', speed: speed === Infinity ? 'max' : speed });
  }

  /** The socket would keep a command for the next connection, which may be to another run. */
  private send(command: Command): void {
    if (this.scene?.connected) this.sendCommand(command);
  }

  private show(scene: Scene): void {
    const { status, connected, live, time, span } = scene;
    const { steersRun } = this;
    const streams = steersRun && connected && status.phase === 'streaming' && !scene.info.isWaiting;
    const playing = steersRun ? !status.paused : this.reviewing$.value;
    const disabled = {
      play: steersRun && !connected,
      step: live && !streams,
      speed: steersRun && !streams,
      back: time <= span.start,
    };
    for (const [id, value] of Object.entries(disabled)) byId<HTMLButtonElement>(id).disabled = value;
    setText('play', playing ? 'Pause' : live && !steersRun ? 'Replay' : 'Play');
    setText(
      'reached',
      playing && !disabled.speed
        ? `reaching ${formatSpeed(steersRun ? status.reachedSpeed : this.reviewPace)}`
        : '',
    );
    setText('live', liveLabel(scene));
    setNotice('time-notice', whyOtherTime(scene));
    document.body.classList.toggle('lost', !connected && !hasEnded(scene));
    document.body.classList.toggle('waiting', scene.lookUp === 'pending');
    document.body.classList.toggle('past', !live);
    const [seconds, unit] = span.end - span.start > DAY ? [DAY, 'days'] : [HOUR, 'hours'];
    const [elapsed, length] = [time, span.end].map((one) => ((one - span.start) / seconds).toFixed(1));
    byId('clock').hidden = Boolean(scene.info.isWaiting);
    setText('time', formatTime(time));
    setText('elapsed', `${bodyOf(scene.info).timeScale.toUpperCase()} time, ${elapsed} of ${length} ${unit}`);
  }
}
