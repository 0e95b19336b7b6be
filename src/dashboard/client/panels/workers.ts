import type { Observable } from 'rxjs';
import { byId, row, setNotice, setRows, setText } from '../dom.js';
import { formatCount } from '../format.js';
import { whenChanged } from '../pace.js';
import type { Scene } from '../scene.js';

/** Shown only in a run with a queue. */
export function mountWorkers(scene$: Observable<Scene>): void {
  scene$
    .pipe(whenChanged(({ status, connected }) => [JSON.stringify(status.workers), connected]))
    .subscribe(({ status: { workers }, connected }) => {
      byId('worker-button').hidden = !workers || !connected;
      if (!workers) return;
      setText('worker-button', `${workers.length || 'No'} worker${workers.length === 1 ? '' : 's'}`);
      setNotice(
        'worker-notice',
        workers.length > 0 ? undefined : 'Start one with ebbflow worker and the same --queue.',
      );
      setRows(
        'worker-list',
        workers.map(({ name, threads, arcsDone, progress }) =>
          row(
            '',
            name,
            String(threads),
            formatCount(arcsDone),
            progress === undefined ? 'idle' : `${Math.floor(100 * progress)} %`,
          ),
        ),
      );
    });
}
