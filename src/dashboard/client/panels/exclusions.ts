import type { Observable } from 'rxjs';
import type { Exclusion } from '../../../base/intervals.js';
import { difference, withDegree } from '../../../physics/field.js';
import { selenoidRms } from '../../../physics/spectrum.js';
import { fromIso } from '../../../physics/time.js';
import type { Command } from '../../protocol.js';
import { byId, element, setNotice, setText } from '../dom.js';
import { extentOf, findEntry } from '../events.js';
import { formatLength, formatTime } from '../format.js';
import { bodyOf } from '../looks.js';
import { whenChanged } from '../pace.js';
import { hasEnded, type Scene } from '../scene.js';
import type { ChangeView } from '../view.js';

const PENDING = 'The results do not follow this list yet. Give the run’s command again, and it is revised.';

/** What the last change of the exclusions has done to the field. */
function describeRevision(scene: Scene): string | undefined {
  const { info, solution } = scene;
  if (!info.unrevised) return undefined;
  if (!solution || !scene.live) return 'The field before the last change is kept.';
  const { field } = solution;
  const moved = selenoidRms(difference(field, withDegree(info.unrevised, field.degree)), field.radius);
  const note = hasEnded(scene) ? '' : ' The run is not done, and new records move it too.';
  return `Since the last change the ${bodyOf(info).geoid} has moved by ${formatLength(moved)} RMS.${note}`;
}

/** The form opens with the interval of the event, flag or arc that is looked at. */
export function mountExclusions(
  scene$: Observable<Scene>,
  change: ChangeView,
  send: (command: Command) => void,
): void {
  const [start, end, reason] = ['start', 'end', 'reason'].map((name) =>
    byId<HTMLInputElement>(`exclusion-${name}`),
  );
  let scene: Scene;

  function rowOf(exclusion: Exclusion): HTMLElement {
    const button = element('button', '', 'Take back');
    button.onclick = () => send({ kind: 'include', ...exclusion });
    const when = element('time', '', `${formatTime(exclusion.start)} to ${formatTime(exclusion.end)}`);
    return element('li', '', element('div', 'cause', when, element('span', '', exclusion.reason)), button);
  }

  byId('exclusion-button').onclick = () => {
    const entry = findEntry(scene, scene.view.pick);
    if (!entry) return;
    const extent = extentOf(entry);
    [start.value, end.value] = [formatTime(Math.floor(extent.start)), formatTime(Math.ceil(extent.end))];
  };
  for (const input of [start, end])
    input.oninput = () => [start, end].forEach((one) => one.setCustomValidity(''));
  byId('exclusion-form').onsubmit = (event) => {
    event.preventDefault();
    const [from, to] = [start, end].map(({ value }) => fromIso(value.trim().replace(/\s+/, 'T')));
    const unread = from === undefined ? start : to === undefined ? end : undefined;
    if (unread || to! < from!) {
      (unread ?? end).setCustomValidity(
        unread ? 'Write a time as 2012-03-01 06:00:00.' : 'The end lies before the start.',
      );
      return void (unread ?? end).reportValidity();
    }
    send({ kind: 'exclude', start: from!, end: to!, reason: reason.value.trim() });
    reason.value = '';
  };
  byId('revision-map').onclick = () => {
    byId('exclusions').hidePopover();
    change({ tab: 'map', layer: 'unrevised', range: undefined, time: undefined, pick: undefined });
  };

  scene$.subscribe((next) => (scene = next));
  scene$
    .pipe(whenChanged(({ exclusions, connected }) => [exclusions, connected]))
    .subscribe(({ exclusions, connected }) => {
      const { wanted = [], isPending } = exclusions ?? {};
      byId<HTMLButtonElement>('exclusion-button').disabled = !exclusions;
      setText('exclusion-button', wanted.length > 0 ? `Exclusions: ${wanted.length}` : 'Exclude…');
      byId('exclusions').inert = !connected;
      setNotice('exclusion-notice', isPending ? PENDING : undefined);
      byId('exclusion-list').replaceChildren(...wanted.map(rowOf));
    });
  scene$
    .pipe(whenChanged(({ info, solution, status, live }) => [info, solution, status.phase, live]))
    .subscribe((shown) => {
      const text = describeRevision(shown);
      byId('revision').hidden = text === undefined;
      setText('revision-text', text ?? '');
    });
}
