import type { Viewport } from '@deck.gl/core';
import type { RunInfo } from '../../../run/run-view.js';
import { element } from '../dom.js';
import { findEntry } from '../events.js';
import { bodyOf } from '../looks.js';
import { hasEnded, type Scene } from '../scene.js';
import { facing, pixelOf } from './camera.js';
import { type Place, placeOnArc } from '../../track.js';

/** A name hangs this many degrees south of its basin's centre, to leave the anomaly in view. */
const NAME_OFFSET = 10;
/** Below this `facing` a name would crowd the limb. */
const NAME_MIN_FACING = 0.25;
const MERIDIANS = [-180, -120, -60, 0, 60, 120, 180];
const PARALLELS = [-90, -60, -30, 0, 30, 60, 90];

const angle = (value: number, sides: string): string =>
  `${Math.abs(value)}°${value % 180 === 0 ? '' : sides[value < 0 ? 1 : 0]}`;

function pin(label: HTMLElement, viewport: Viewport, place: Place | undefined, minFacing: number = 0): void {
  label.hidden = !place || facing(viewport, place) < minFacing;
  if (!place || label.hidden) return;
  const [x, y] = pixelOf(viewport, place);
  label.style.transform = `translate(${Math.round(x)}px, ${Math.round(y)}px)`;
}

const overlap = (a: DOMRect, b: DOMRect): boolean =>
  a.left < b.right && a.right > b.left && a.top < b.bottom && a.bottom > b.top;

/** A name that the frame would cut moves in, and down to clear its mark. */
function keepNameInFrame(mark: HTMLElement): void {
  const name = mark.firstElementChild as HTMLElement;
  name.style.translate = '';
  const [box, frame] = [name, mark.parentElement!].map((one) => one.getBoundingClientRect());
  const shift = Math.max(0, frame.left - box.left) - Math.max(0, box.right - frame.right);
  if (shift !== 0 && Math.abs(shift) < 2 * box.width) name.style.translate = `${shift}px 60%`;
}

function spacecraftAt(scene: Scene, craft: number): Place | undefined {
  const { live, status, past, time } = scene;
  const point = live ? status.spacecraft?.[craft] : undefined;
  if (point) return [point.longitude, point.latitude];
  const arc = past.at(-1)?.arc;
  return arc && placeOnArc(arc, live && hasEnded(scene) ? arc.end : time, craft);
}

/** Names and spacecraft, as elements above the canvas: their text is sharp, and moving them needs no WebGL frame. */
export class Labels {
  private readonly basins: HTMLElement[];
  private readonly edges = [
    ...MERIDIANS.map((value) => ({
      label: element('div', 'meridian', angle(value, 'EW')),
      place: [value, -90] as Place,
    })),
    ...PARALLELS.map((value) => ({
      label: element('div', 'parallel', angle(value, 'NS')),
      place: [-180, value] as Place,
    })),
  ];
  private readonly picked = element('div', 'picked');
  private readonly spacecraft: HTMLElement[];

  constructor(
    container: HTMLElement,
    readonly info: RunInfo,
  ) {
    const { landmarks, sides, spacecraft } = bodyOf(info);
    this.basins = landmarks.map(({ name }) => element('div', 'basin', name));
    for (const { name, longitude } of sides)
      this.edges.push({ label: element('div', 'side', name), place: [longitude, 90] });
    this.spacecraft = ['ebb', 'flow'].map((colour, craft) =>
      element('div', `spacecraft ${colour}`, element('span', '', spacecraft[craft])),
    );
    const labels = [...this.basins, ...this.edges.map(({ label }) => label), this.picked, ...this.spacecraft];
    for (const label of labels) label.hidden = true;
    container.replaceChildren(...labels);
  }

  /** After the camera has moved. */
  placeNames(viewport: Viewport): void {
    bodyOf(this.info).landmarks.forEach(({ longitude, latitude }, i) =>
      pin(this.basins[i], viewport, [longitude, latitude - NAME_OFFSET], NAME_MIN_FACING),
    );
    for (const { label, place } of this.edges) {
      // The equal-area map has no upper or lower edge.
      const hasEdge = viewport.id === 'flat' || (viewport.id === 'equal-area' && Math.abs(place[1]) < 90);
      pin(label, viewport, hasEdge ? place : undefined);
    }
    // A name stays within the flat map's edges, and gives way to the names before it in the list.
    const frame = this.picked.parentElement!.getBoundingClientRect();
    const kept: DOMRect[] = [];
    for (const [i, { latitude }] of bodyOf(this.info).landmarks.entries()) {
      const label = this.basins[i];
      if (label.hidden) continue;
      const west = viewport.isGeospatial
        ? -Infinity
        : frame.left + pixelOf(viewport, [-180, latitude - NAME_OFFSET])[0];
      const overhang = Math.ceil(Math.max(0, west - label.getBoundingClientRect().left));
      label.style.transform += ` translateX(${overhang}px)`;
      const box = label.getBoundingClientRect();
      label.hidden =
        box.left < frame.left || box.right > frame.right || kept.some((other) => overlap(box, other));
      if (!label.hidden) kept.push(box);
    }
  }

  placeMoving(viewport: Viewport, scene: Scene): void {
    this.spacecraft.forEach((label, craft) => pin(label, viewport, spacecraftAt(scene, craft)));
    this.spacecraft.forEach(keepNameInFrame);
    // A name gives way to a spacecraft that passes over it.
    const passing = this.spacecraft
      .flatMap((label) => [label, ...label.children])
      .map((part) => part.getBoundingClientRect());
    const covered = this.basins.map((name) =>
      passing.some((box) => overlap(box, name.getBoundingClientRect())),
    );
    this.basins.forEach((name, i) => name.classList.toggle('covered', covered[i]));
    const place = scene.view.pick ? findEntry(scene, scene.view.pick)?.group?.place : undefined;
    pin(this.picked, viewport, place && [place.longitude, place.latitude]);
  }
}
