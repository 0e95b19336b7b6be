import type { Observable } from 'rxjs';
import { Chart, keyEntry } from '../charts/chart.js';
import type { Line } from '../charts/spec.js';
import { byId, setRows, setText } from '../dom.js';
import { NOISE_UNITS } from '../format.js';
import { newest, whenChanged } from '../pace.js';
import { hasEnded, onTab, type Scene } from '../scene.js';
import type { ChangeView } from '../view.js';

const REST_MS = 500;

const LINES = {
  before: { label: 'Before use', colour: 'orange', dots: true },
  after: { label: 'After', colour: 'ebb', dots: true },
} as const satisfies Record<string, Line>;
const MOMENTS = ['before', 'after'] as const;

/** Each arc's RMS residual in the live solution. Those from before the arc is used test the field with no truth. */
export function mountLiveResiduals(scene$: Observable<Scene>, change: ChangeView): void {
  const chart = new Chart(byId('live-residuals'), {
    x: { kind: 'time', label: 'Mission time' },
    y: { kind: 'log' },
    lines: Object.values(LINES),
    onClick: (time) => change({ time: Math.round(time), solution: undefined, pick: undefined }),
  });
  function show(scene: Scene): void {
    const { info, segments, span, live, time } = scene;
    const unit = NOISE_UNITS[info.observable];
    const arcs = segments.flatMap(({ arc }) => (arc?.live ? arc : []));
    setText('live-residuals-title', `Live residuals, ${unit.name} RMS`);
    setRows('live-residuals-key', arcs.length > 0 ? Object.values(LINES).map(keyEntry) : []);
    if (arcs.length === 0)
      return chart.show(
        hasEnded(scene) ? 'No arc was set against a live solution' : 'Waiting for a live solution',
      );
    chart.show({
      x: arcs.map(({ end }) => end),
      lines: MOMENTS.map((moment) => arcs.map((arc) => (arc.live![moment] ?? 0) / unit.size || null)),
      unit: unit.name,
      xRange: [span.start, span.end],
      cursor: live ? undefined : time,
    });
  }
  scene$
    .pipe(
      onTab('convergence'),
      whenChanged((scene) => [scene.info, scene.segments, scene.view.time, hasEnded(scene)]),
      newest(show, REST_MS),
    )
    .subscribe();
}
