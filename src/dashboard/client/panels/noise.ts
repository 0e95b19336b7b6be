import type { Observable } from 'rxjs';
import { heldAt } from '../../../store/superseded.js';
import { Chart } from '../charts/chart.js';
import { welch, whitenedWelch } from '../charts/welch.js';
import { byId, setText } from '../dom.js';
import { formatWithoutYear, NOISE_UNITS, OBSERVABLE_LABELS } from '../format.js';
import { lookUp, NO_ANSWER } from '../look-up.js';
import { newest, whenChanged } from '../pace.js';
import { hasResiduals, latestArc, onTab, passOfResiduals, residualTime, type Scene } from '../scene.js';

const REST_MS = 500;

/** The amplitude spectrum of the residuals of the arc looked at; in a check, of its records. */
export function mountNoise(scene$: Observable<Scene>): void {
  const chart = new Chart(byId('noise'), {
    x: { kind: 'log', label: 'Frequency, mHz' },
    y: { kind: 'log' },
    lines: [{ label: 'Amplitude', colour: 'ebb', width: 1.2 }],
  });
  async function show(scene: Scene): Promise<void> {
    const { observable } = scene.info;
    const unit = NOISE_UNITS[observable];
    const segment = latestArc(scene);
    setText(
      'noise-title',
      !hasResiduals(scene.info)
        ? `${OBSERVABLE_LABELS[observable]} spectrum`
        : `Residual spectrum ${scene.lookUp === 'failed' ? '' : passOfResiduals(segment ? [segment] : [], scene)}`,
    );
    setText(
      'noise-note',
      segment ? `${unit.name}/√Hz, arc of ${formatWithoutYear(segment.arc!.start).slice(0, -3)}` : '',
    );
    if (!segment) return chart.show('No arc has closed by this time');
    const records = await lookUp('records', { index: segment.index, at: residualTime(scene) });
    if (!records?.arc)
      return chart.show(records === undefined ? NO_ANSWER : 'The run does not hold this arc’s records');
    const { arc } = records;
    const spectrum = arc.residuals
      ? welch(arc.residuals, arc.step)
      : whitenedWelch(arc[observable], arc.step);
    if (!spectrum) return chart.show('This arc is too short for a spectrum');
    chart.show({
      x: spectrum.frequency.map((hertz) => 1000 * hertz),
      lines: [spectrum.density.map((value) => value / unit.size || null)],
      unit: `${unit.name}/√Hz`,
    });
  }
  scene$
    .pipe(
      onTab('quality'),
      whenChanged((scene) => {
        const segment = latestArc(scene);
        return [scene.info, segment, segment && heldAt(segment, residualTime(scene)), scene.solution?.pass];
      }),
      newest(show, REST_MS),
    )
    .subscribe();
}
