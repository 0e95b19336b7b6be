import { distinctUntilChanged, map, type Observable } from 'rxjs';
import { DAY, HOUR } from '../../../moon/time.js';
import type { Command } from '../../protocol.js';
import { byId, setText } from '../dom.js';
import { formatSpeed, formatTime } from '../format.js';
import type { PageState } from '../state.js';

const SPEEDS = [1, 60, 600, HOUR, 6 * HOUR, DAY];

function showSpeeds(select: HTMLSelectElement, current: number | 'max'): void {
  const finite = [...new Set(current === 'max' ? SPEEDS : [...SPEEDS, current])].sort((a, b) => a - b);
  select.replaceChildren(
    ...[...finite, 'max' as const].map((speed) => new Option(formatSpeed(speed), String(speed))),
  );
  select.value = String(current);
}

function showClock({ info: { span }, status }: PageState): void {
  const length = span.end - span.start;
  const elapsed = Math.min(Math.max(status.time - span.start, 0), length);
  const [seconds, unit] = length > DAY ? [DAY, 'days'] : [HOUR, 'hours'];
  setText('time', formatTime(status.time));
  setText(
    'elapsed',
    `Mission time, ${(elapsed / seconds).toFixed(1)} of ${(length / seconds).toFixed(1)} ${unit}`,
  );
  setText('span-start', formatTime(span.start));
  setText('span-end', formatTime(span.end));
  byId('timeline-read').style.width = `${(100 * elapsed) / length}%`;
}

/** Play, pause, speed and the mission clock. */
export function mountTransport(state$: Observable<PageState>, send: (command: Command) => void): void {
  const play = byId<HTMLButtonElement>('play');
  const speed = byId<HTMLSelectElement>('speed');
  speed.onchange = () => send({ kind: 'speed', speed: speed.value === 'max' ? 'max' : Number(speed.value) });
  state$
    .pipe(
      map(({ status }) => status.speed),
      distinctUntilChanged(),
    )
    .subscribe((current) => showSpeeds(speed, current));

  state$.subscribe((state) => {
    const { phase, paused, reachedSpeed } = state.status;
    play.disabled = !state.connected || phase === 'done' || phase === 'failed';
    speed.disabled = !state.connected || phase !== 'streaming';
    play.onclick = () => send({ kind: paused ? 'play' : 'pause' });
    setText('play', paused ? 'Play' : 'Pause');
    setText('reached', speed.disabled || paused ? '' : `reaching ${formatSpeed(reachedSpeed)}`);
    showClock(state);
  });
}
