import { BehaviorSubject } from 'rxjs';
import type { Exclusions } from '../store/exclusions.js';
import type { Editor, ExclusionState } from './run-view.js';

/** `revise` hears of each change once it is stored. Without it, changes wait for the run's next start. */
export function editorOf(exclusions: Exclusions, revise?: () => void): Editor {
  const state = (): ExclusionState => ({
    wanted: exclusions.wanted,
    isPending: !revise && exclusions.changed.length > 0,
  });
  const state$ = new BehaviorSubject(state());
  return {
    state$,
    async edit(action, exclusion) {
      await exclusions.edit(action, exclusion);
      state$.next(state());
      if (exclusions.changed.length > 0) revise?.();
    },
  };
}
