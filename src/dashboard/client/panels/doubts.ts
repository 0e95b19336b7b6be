import type { Observable } from 'rxjs';
import type { Doubt } from '../../../base/doubt.js';
import { byId, element, setText } from '../dom.js';
import { counted } from '../format.js';
import { whenChanged } from '../pace.js';
import type { Scene } from '../scene.js';

/** Those of the run's newest solution, whatever time is on show. */
export const doubtsOf = ({ latest }: Scene): readonly Doubt[] => latest?.field.doubts ?? [];

/** Beneath the header, on every tab. It opens by itself, and can be folded to one line. */
export function mountDoubts(scene$: Observable<Scene>): void {
  scene$.pipe(whenChanged((scene) => doubtsOf(scene).map(({ text }) => text))).subscribe((scene) => {
    const doubts = doubtsOf(scene);
    byId('doubts').hidden = doubts.length === 0;
    const kinds = [...new Set(doubts.map(({ kind }) => kind))].join(', ');
    setText(
      'doubts-title',
      `${counted(doubts.length, 'doubt')} whether this field is as good as its errors say: ${kinds}`,
    );
    byId('doubt-list').replaceChildren(
      ...doubts.map(({ kind, text }) => element('li', '', element('b', '', kind), ` ${text}`)),
    );
  });
}
