import type { Observable } from 'rxjs';
import type { Alarm, Command } from '../../protocol.js';
import { byId, element, setChildren, setNotice, setText } from '../dom.js';
import { viewOfTime } from '../events.js';
import { counted, formatTime } from '../format.js';
import { whenChanged } from '../pace.js';
import { hasEnded, type Scene } from '../scene.js';
import type { ChangeView } from '../view.js';

/** Older ones move up as these are acknowledged. */
const MAX_ROWS = 100;

const TITLES: Record<Alarm['kind'], string> = {
  silent: 'Silent stream',
  burst: 'Burst of outliers',
  noisy: 'Noisy arc',
  behind: 'Processing falls behind',
};

export function mountAlarms(
  scene$: Observable<Scene>,
  change: ChangeView,
  send: (command: Command) => void,
): void {
  let scene: Scene;
  let rows = new Map<string, HTMLElement>();
  const acknowledge = ({ id }: Alarm): void => send({ kind: 'acknowledge', id });

  function rowOf(alarm: Alarm): HTMLElement {
    const cause = element(
      'button',
      'cause',
      element('b', '', TITLES[alarm.kind]),
      element('time', '', formatTime(alarm.time)),
      element('span', '', alarm.text),
    );
    cause.onclick = () => {
      change(viewOfTime(scene.segments, alarm.time));
      byId('alarms').hidePopover();
    };
    if (alarm.acknowledged) return element('li', 'acknowledged', cause, element('span', '', 'Acknowledged'));
    const button = element('button', '', 'Acknowledge');
    button.onclick = () => acknowledge(alarm);
    return element('li', 'open', cause, button);
  }

  byId('acknowledge-all').onclick = () =>
    scene.alarms.filter((alarm) => !alarm.acknowledged).forEach(acknowledge);
  scene$.subscribe((next) => (scene = next));
  scene$
    .pipe(whenChanged(({ alarms, connected }) => [alarms, connected]))
    .subscribe(({ alarms, connected }) => {
      const sorted = alarms.toSorted(
        (a, b) => Number(a.acknowledged) - Number(b.acknowledged) || b.time - a.time,
      );
      const open = sorted.filter((alarm) => !alarm.acknowledged);
      // A run that goes on may have raised more.
      const isKnown = connected || hasEnded(scene);
      const none = isKnown ? 'No open alarms' : 'Alarms unknown';
      setText('alarm-button', open.length === 0 ? none : counted(open.length, 'alarm'));
      byId('alarm-button').classList.toggle('ringing', open.length > 0);
      byId('acknowledge-all').hidden = open.length === 0;
      byId('alarms').inert = !connected;
      setNotice(
        'alarm-notice',
        !isKnown
          ? 'Alarms raised since the connection was lost are not listed.'
          : alarms.length === 0
            ? 'No stream has fallen silent, no burst of outliers or noisy arc has come, and processing has kept up.'
            : undefined,
      );
      rows = new Map(
        sorted.slice(0, MAX_ROWS).map((alarm) => {
          const key = JSON.stringify(alarm);
          return [key, rows.get(key) ?? rowOf(alarm)];
        }),
      );
      setChildren(byId('alarm-list'), [...rows.values()]);
    });
}
