import { byId, setText } from '../dom.js';
import type { PageState } from '../state.js';

type Tone = 'idle' | 'busy' | 'done' | 'alarm';

function describePhase({ connected, info, status }: PageState): [string, Tone] {
  if (status.phase === 'failed') return [`Failed: ${status.error ?? 'see the terminal'}`, 'alarm'];
  if (status.phase === 'done') return connected ? ['Done', 'done'] : ['Done; ebbflow has exited', 'idle'];
  if (!connected) return ['Connection lost; trying again', 'alarm'];
  if (status.paused) return ['Paused', 'idle'];
  const percent = `${Math.floor(100 * status.progress)} %`;
  const text = {
    streaming: `${info.mode === 'check' ? 'Checking' : 'Replaying'}, ${percent}`,
    solving: `Solving pass ${status.pass}`,
    refining: `Refining in pass ${status.pass}, ${percent}`,
  }[status.phase];
  return [text, 'busy'];
}

export function showHeader(state: PageState): void {
  const [phase, tone] = describePhase(state);
  setText('title', state.info.title);
  setText('phase', phase);
  byId('phase').dataset.tone = tone;
  byId('simulated').hidden = !state.info.simulated;
}
