import type { Viewport } from '@deck.gl/core';
import type { RunStatus } from '../../../streams/run-view.js';
import { element } from '../dom.js';
import { BASINS } from './basins.js';

/** A name hangs this many degrees south of its basin's centre, to leave the anomaly in view. */
const NAME_OFFSET = 10;
/** The cosine of the angle from the vertical to the camera, below which a name would crowd the limb. */
const NAME_MIN_FACING = 0.25;

function pin(label: HTMLElement, viewport: Viewport, place: number[], minFacing: number): void {
  const ground = viewport.projectPosition(place);
  const toCamera = ground.map((value, axis) => viewport.cameraPosition[axis] - value);
  const product = ground.reduce((sum, value, axis) => sum + value * toCamera[axis], 0);
  const [x, y] = viewport.project(place);
  label.hidden = product < minFacing * Math.hypot(...ground) * Math.hypot(...toCamera);
  label.style.transform = `translate(${Math.round(x)}px, ${Math.round(y)}px)`;
}

/** Names and spacecraft, as elements above the canvas: their text is sharp, and moving them needs no WebGL frame. */
export class Labels {
  private readonly basins = BASINS.map(({ name }) => element('div', 'basin', name));
  private readonly spacecraft = [
    element('div', 'spacecraft ebb', element('span', '', 'Ebb')),
    element('div', 'spacecraft flow', element('span', '', 'Flow')),
  ];

  constructor(container: HTMLElement) {
    const labels = [...this.basins, ...this.spacecraft];
    for (const label of labels) label.hidden = true;
    container.append(...labels);
  }

  place(viewport: Viewport, spacecraft: RunStatus['spacecraft']): void {
    BASINS.forEach(({ longitude, latitude }, i) =>
      pin(this.basins[i], viewport, [longitude, latitude - NAME_OFFSET], NAME_MIN_FACING),
    );
    this.spacecraft.forEach((label, i) => {
      if (spacecraft) pin(label, viewport, [spacecraft[i].longitude, spacecraft[i].latitude], 0);
      else label.hidden = true;
    });
  }
}
