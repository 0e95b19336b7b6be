import { lettering } from './lettering.js';

const INK = 30;
const HALO = 200;

/** Red, green and blue bytes, row after row from the top. It begins white, and lines and text are dark. */
export class Picture {
  readonly data: Buffer;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.data = Buffer.alloc(3 * width * height, 255);
  }

  /** `colourAt` counts from the rectangle's corner. */
  paint(
    left: number,
    top: number,
    width: number,
    height: number,
    colourAt: (x: number, y: number) => readonly number[],
  ): void {
    for (let y = 0; y < height; y++) {
      for (let x = 0, at = 3 * ((top + y) * this.width + left); x < width; x++, at += 3) {
        const colour = colourAt(x, y);
        for (let k = 0; k < 3; k++) this.data[at + k] = colour[k];
      }
    }
  }

  /** Smooth, with round ends. A `halo` is light, to set off a dark line that is drawn over it. */
  line(x0: number, y0: number, x1: number, y1: number, thickness: number, halo: boolean = false): void {
    const reach = (thickness + 1) / 2;
    const [dx, dy] = [x1 - x0, y1 - y0];
    const span = (a: number, b: number, size: number): number[] => [
      Math.max(0, Math.floor(Math.min(a, b) - reach)),
      Math.min(size - 1, Math.max(a, b) + reach),
    ];
    const [[left, right], [top, bottom]] = [span(x0, x1, this.width), span(y0, y1, this.height)];
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const along = Math.max(0, Math.min(1, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1)));
        const cover = Math.min(1, reach - Math.hypot(x - x0 - along * dx, y - y0 - along * dy));
        const at = 3 * (y * this.width + x);
        for (let k = at; k < at + 3 && cover > 0; k++)
          this.data[k] = halo
            ? Math.max(this.data[k], cover * HALO)
            : Math.min(this.data[k], 255 - cover * (255 - INK));
      }
    }
  }

  /** `size` is the height of a capital, and `anchor` the share of the text that lies left of x. */
  text(text: string, x: number, baseline: number, size: number, anchor: number, halo: boolean = false): void {
    const { segments, length } = lettering(text);
    const unit = Math.min(size / 7, (0.98 * this.width) / length);
    const left = x - anchor * length * unit;
    for (const isHalo of halo ? [true, false] : [false])
      for (const [x0, y0, x1, y1] of segments)
        this.line(
          left + x0 * unit,
          baseline - y0 * unit,
          left + x1 * unit,
          baseline - y1 * unit,
          (isHalo ? 3.5 : 0.85) * unit,
          isHalo,
        );
  }
}
