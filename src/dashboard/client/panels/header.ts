import { distinctUntilChanged, map, type Observable } from 'rxjs';
import type { RunStatus } from '../../../run/run-view.js';
import { byId, onPress, setPressed, setText } from '../dom.js';
import { counted, formatTimeLeft } from '../format.js';
import { whenChanged } from '../pace.js';
import type { Scene } from '../scene.js';
import type { ChangeView, View } from '../view.js';
import { doubtsOf } from './doubts.js';

type Tone = 'idle' | 'busy' | 'done' | 'alarm';

function describeSolve({ pass, phase, ladder }: RunStatus, percent: string): string {
  const { solvesFor, iteration } = ladder!;
  const task =
    solvesFor === 'errors'
      ? 'Finding the errors'
      : pass === 1
        ? 'Taking in the last arcs'
        : `Refining in pass ${pass}`;
  if (phase === 'refining') return `${task}, ${percent} of the arcs read`;
  return iteration === 0 ? task : `${task}, iteration ${iteration}`;
}

/** What is still to come, if anything is. */
function describeOutlook({ connected, info, status }: Scene): string {
  const { phase, pass, ladder, liveDegree } = status;
  if (info.mode !== 'replay' || info.isWaiting || !connected || ['done', 'failed', 'stopped'].includes(phase))
    return '';
  if (phase === 'streaming')
    return `${liveDegree ? `Solving live to degree ${liveDegree}. ` : ''}Refining passes follow the last record`;
  const left = ladder?.secondsLeft === undefined ? '' : `; ${formatTimeLeft(ladder.secondsLeft)} left`;
  if (ladder?.solvesFor === 'errors') return `The field is final${left}`;
  return `${ladder && pass === 1 ? 'Refining passes follow' : 'Passes go on until the field settles'}${left}`;
}

function describePhase(scene: Scene): [string, Tone] {
  const { connected, info, status } = scene;
  if (info.mode === 'model')
    return [connected ? 'Gravity model' : 'ebbflow has exited', connected ? 'done' : 'idle'];
  const percent = `${Math.floor(100 * status.progress)} %`;
  if (status.phase === 'failed') return [`Failed: ${status.error ?? 'see the terminal'}`, 'alarm'];
  if (status.phase === 'done') {
    const { length } = doubtsOf(scene);
    const text = `Done${length > 0 ? `, with ${counted(length, 'doubt')}` : ''}${connected ? '' : '; ebbflow has exited'}`;
    return [text, length > 0 ? 'alarm' : connected ? 'done' : 'idle'];
  }
  if (!connected) return ['Connection lost; trying again', 'alarm'];
  if (status.phase === 'stopped') return [`Unfinished, stopped at ${percent}`, 'idle'];
  if (info.isWaiting) return ['Waiting for the first records', 'idle'];
  if (status.paused) return ['Paused', 'idle'];
  if (status.ladder) return [describeSolve(status, percent), 'busy'];
  if (status.silent?.length) return [`Waiting for ${status.silent.join(', ')}`, 'alarm'];
  if (status.workers?.length === 0 && status.phase !== 'solving') return ['Waiting for workers', 'alarm'];
  const text = {
    streaming: `${info.mode === 'check' ? 'Checking' : 'Replaying'}, ${percent}`,
    solving: `Solving pass ${status.pass}`,
    refining: `Refining in pass ${status.pass}, ${percent}`,
  }[status.phase];
  return [text, 'busy'];
}

/** Lays the page out for the tab, so it must hear of a scene before the panels do. */
export function mountHeader(scene$: Observable<Scene>, change: ChangeView): void {
  onPress<View['tab']>('tabs', (tab) => change({ tab }));
  scene$.pipe(whenChanged(({ info, view }) => [info, view.tab])).subscribe(({ info, view, relief }) => {
    document.body.dataset.tab = view.tab;
    document.body.dataset.mode = info.mode;
    document.body.toggleAttribute('data-relief', relief !== undefined);
    setText('second-tab', info.mode === 'model' ? 'Spectra' : 'Convergence');
    setPressed('tabs', view.tab);
    setText('title', info.title);
    byId('title').title = info.title;
    byId('simulated').hidden = !info.simulated;
  });
  scene$.pipe(map(describeOutlook), distinctUntilChanged()).subscribe((outlook) => {
    setText('outlook', outlook);
    byId('outlook').title = outlook;
  });
  scene$.pipe(whenChanged(describePhase)).subscribe((scene) => {
    const [phase, tone] = describePhase(scene);
    setText('phase', phase);
    byId('phase').title = phase;
    byId('phase').dataset.tone = tone;
  });
}
