import type { Viewport } from '@deck.gl/core';
import { byId, element, setRows } from '../dom.js';
import { viewOfEntry } from '../events.js';
import { formatPlace, formatWithoutYear, roundedPlace } from '../format.js';
import type { ChangeView } from '../view.js';
import { facing, pixelOf, placeAt } from './camera.js';
import type { Mark } from './layers.js';
import type { Surface } from './surface.js';

const MARK_REACH_PIXELS = 7;

/** What the map shows just now. */
interface Shown {
  readonly viewport?: Viewport;
  readonly surface?: Surface;
  readonly marks?: readonly Mark[];
}

/** Tells what lies under the pointer, and goes to the flag that is clicked. */
export class MapPointer {
  private pointer?: MouseEvent;

  constructor(
    parent: HTMLElement,
    private readonly shown: () => Shown,
    change: ChangeView,
  ) {
    let pressed: MouseEvent | undefined;
    parent.onpointermove =
      parent.onpointerleave =
      parent.onpointerdown =
        (event) => {
          if (event.type === 'pointerdown') pressed = event;
          // A finger leaves when it is lifted, which is just when its value can be read.
          if (event.type !== 'pointerleave') this.pointer = event;
          else if (event.pointerType !== 'touch') this.pointer = undefined;
          this.showReadout();
        };
    parent.onclick = (event) => {
      const dragged = !pressed || Math.hypot(event.x - pressed.x, event.y - pressed.y) > MARK_REACH_PIXELS;
      const mark = dragged ? undefined : this.markAt(event);
      if (mark) change(viewOfEntry(mark));
    };
  }

  showReadout(): void {
    const { pointer } = this;
    const { viewport, surface } = this.shown();
    const exact = viewport && pointer && placeAt(viewport, pointer.offsetX, pointer.offsetY);
    // The value is that of the place as it is printed.
    const place = exact && roundedPlace(...exact);
    const group = exact && this.markAt(pointer)?.group;
    const flag = group && `${group.reason}, ${formatWithoutYear(group.time)}`;
    const parts = place ? [surface?.describe(place), formatPlace(...place), flag] : [];
    byId('readout').hidden = !place;
    setRows(
      'readout',
      parts.flatMap((part) => (part ? element('span', '', `${part}\n`) : [])),
    );
  }

  /** Searching the marks is far cheaper than deck.gl's picking, which draws a frame. */
  private markAt({ offsetX, offsetY }: MouseEvent): Mark | undefined {
    const { viewport, marks } = this.shown();
    return marks?.find(({ place }) => {
      const [x, y] = viewport ? pixelOf(viewport, place) : [];
      return Math.hypot(x - offsetX, y - offsetY) < MARK_REACH_PIXELS && facing(viewport!, place) > 0;
    });
  }
}
