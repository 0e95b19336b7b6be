import { BehaviorSubject, combineLatest, type Observable } from 'rxjs';
import { formatTick, timeTicks } from '../charts/time-ticks.js';
import { css } from '../colours.js';
import { byId, element, setRows } from '../dom.js';
import { formatTime } from '../format.js';
import { newest, whenChanged } from '../pace.js';
import type { Scene } from '../scene.js';
import type { ChangeView } from '../view.js';
import { lanesOf } from './lanes.js';

const REST_MS = 400;
const TICK_ROOM_PIXELS = 80;
/** A flag or gap is never drawn narrower, so that none hides. */
const LEAST_PIXELS = 2;
/** Arcs at least this wide are drawn apart. */
const PARTED_PIXELS = 5;

const shareOf = ({ span }: Scene, time: number): number => (time - span.start) / (span.end - span.start);

function draw(canvas: HTMLCanvasElement, scene: Scene): void {
  const width = (canvas.width = Math.round(canvas.clientWidth * devicePixelRatio));
  const height = (canvas.height = Math.round(canvas.clientHeight * devicePixelRatio));
  const context = canvas.getContext('2d')!;
  const lanes = lanesOf(scene);
  const pitch = height / lanes.length;
  lanes.forEach(({ label, stretches }, i) => {
    const [top, thickness] = [Math.round((i + 0.15) * pitch), Math.round(0.7 * pitch)];
    context.fillStyle = css('space');
    context.fillRect(0, top, width, thickness);
    for (const { from, until, colour } of stretches) {
      const [left, right] = [from, until].map((time) => Math.round(width * shareOf(scene, time)));
      const parting =
        label === 'Arcs' && right - left >= PARTED_PIXELS * devicePixelRatio
          ? Math.round(devicePixelRatio)
          : 0;
      context.fillStyle = css(colour);
      context.fillRect(
        left,
        top,
        Math.max(LEAST_PIXELS * devicePixelRatio, right - left - parting),
        thickness,
      );
    }
  });
  setRows(
    'lane-names',
    lanes.map(({ label }) => element('span', '', label)),
  );
  const times = scene.info.isWaiting
    ? []
    : timeTicks(scene.span.start, scene.span.end, canvas.clientWidth / TICK_ROOM_PIXELS);
  const ticks = times.map((time) => {
    const tick = element('span', '', formatTick(time));
    tick.style.left = `${100 * shareOf(scene, time)}%`;
    return tick;
  });
  byId('time-ticks').replaceChildren(...ticks);
}

/** The one time bar of all views. Dragging it to the newest data, or past them, returns to live. */
export function mountTimeBar(scene$: Observable<Scene>, change: ChangeView): void {
  const bar = byId('time-bar');
  const canvas = byId<HTMLCanvasElement>('lanes');
  const resized$ = new BehaviorSubject<void>(undefined);
  new ResizeObserver(() => resized$.next()).observe(canvas);
  canvas.addEventListener('contextrestored', () => resized$.next());
  combineLatest([
    scene$.pipe(
      whenChanged(({ info, segments, events, exclusions }) => [info, segments, events, exclusions]),
    ),
    resized$,
  ])
    .pipe(newest(([scene]) => draw(canvas, scene), REST_MS))
    .subscribe();

  scene$.subscribe((scene) => {
    const { span, status } = scene;
    const share = shareOf(scene, scene.time);
    byId('cursor').style.left = `${100 * share}%`;
    bar.ariaValueNow = (100 * share).toFixed(0);
    bar.ariaValueText = formatTime(scene.time);
    bar.onpointerdown = bar.onpointermove = (event) => {
      const { left, width } = canvas.getBoundingClientRect();
      const time = Math.round(
        span.start + Math.max(0, (event.clientX - left) / width) * (span.end - span.start),
      );
      if (event.type === 'pointerdown') bar.setPointerCapture(event.pointerId);
      if (bar.hasPointerCapture(event.pointerId))
        change({ time: time < status.time ? time : undefined, pick: undefined });
      else bar.title = formatTime(time);
    };
  });
}
