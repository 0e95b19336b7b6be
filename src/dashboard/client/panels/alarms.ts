import type { Observable } from 'rxjs';
import type { Alarm, Command } from '../../protocol.js';
import { byId, element, setChildren, setNotice, setText } from '../dom.js';
import { findEntry, viewOfEntry, viewOfTime } from '../events.js';
import { counted, formatTime } from '../format.js';
import { whenChanged } from '../pace.js';
import { hasEnded, type Scene } from '../scene.js';
import type { ChangeView } from '../view.js';

/** Older ones move up as these are acknowledged. */
const MAX_ROWS = 100;

const TITLES: Record<Alarm['kind'], string> = {
  gap: 'Gap',
  burst: 'Burst of outliers',
  noisy: 'Noisy spell',
  jump: 'Jump',
  'phase-break': 'Phase break',
  manoeuvre: 'Manoeuvre',
  lost: 'Lost records',
  silent: 'Silent stream',
  behind: 'Processing falls behind',
  unusable: 'Unusable file',
};

const isActive = ({ state }: Alarm): boolean => state === 'active';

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
      element('b', '', `${TITLES[alarm.kind]}, ${alarm.withdrawn ? 'withdrawn' : alarm.state}`),
      element('time', '', alarm.start === 0 ? '' : formatTime(alarm.start)),
      element('span', '', alarm.text),
    );
    cause.onclick = () => {
      const entry = findEntry(scene, alarm.id);
      change(entry ? viewOfEntry(entry) : viewOfTime(scene.segments, alarm.start));
      byId('alarms').hidePopover();
    };
    if (alarm.acknowledged)
      return element('li', `acknowledged ${alarm.state}`, cause, element('span', '', 'Acknowledged'));
    const button = element('button', '', 'Acknowledge');
    button.onclick = () => acknowledge(alarm);
    return element('li', `open ${alarm.state}`, cause, button);
  }

  byId('acknowledge-all').onclick = () =>
    scene.alarms.filter((alarm) => !alarm.acknowledged).forEach(acknowledge);
  scene$.subscribe((next) => (scene = next));
  scene$
    .pipe(whenChanged(({ alarms, connected }) => [alarms, connected]))
    .subscribe(({ alarms, connected }) => {
      const sorted = alarms.toSorted(
        (a, b) =>
          Number(isActive(b)) - Number(isActive(a)) ||
          Number(a.acknowledged) - Number(b.acknowledged) ||
          b.start - a.start,
      );
      const open = sorted.filter((alarm) => isActive(alarm) || !(alarm.acknowledged || alarm.withdrawn));
      const isRinging = open.some((alarm) => !alarm.acknowledged);
      // A run that goes on may have raised more.
      const isKnown = connected || hasEnded(scene);
      const none = isKnown ? 'No open alarms' : 'Alarms unknown';
      setText('alarm-button', open.length === 0 ? none : counted(open.length, 'alarm'));
      byId('alarm-button').classList.toggle('ringing', isRinging);
      byId('acknowledge-all').hidden = alarms.every((alarm) => alarm.acknowledged);
      byId('alarms').inert = !connected;
      setNotice(
        'alarm-notice',
        !isKnown
          ? 'Alarms raised since the connection was lost are not listed.'
          : alarms.length === 0
            ? 'Nothing has called for an alarm.'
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
