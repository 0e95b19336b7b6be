import 'uplot/dist/uPlot.min.css';
import uPlot from 'uplot';
import { css } from '../colours.js';
import { element } from '../dom.js';
import { formatNumber, formatPowerOfTen } from '../format.js';
import type { Axis, ChartData, ChartSpec, Line } from './spec.js';
import { formatTick, timeTicks } from './time-ticks.js';
import { followPointer } from './tooltip.js';

const WHOLE_STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500];
const CLICK_REACH_PIXELS = 5;
const TICK_DIGITS = 10;
const ROUNDING = 1e-9;
/** Within so many decades of 1 a tick is written out. */
const PLAIN_DECADES = 3;

/** Powers of ten, with 2 and 5 between them where there is room. */
function logTicks(min: number, max: number, most: number): number[] {
  const [low, high] = [Math.floor(Math.log10(min)), Math.ceil(Math.log10(max))];
  const inside = (value: number): boolean => value >= min * (1 - ROUNDING) && value <= max * (1 + ROUNDING);
  const decades = Array.from({ length: high - low + 1 }, (_, i) => 10 ** (low + i));
  const fine = decades.flatMap((decade) => [decade, 2 * decade, 5 * decade]).filter(inside);
  if (fine.length <= most && Math.max(-low, high) <= PLAIN_DECADES) return fine;
  const coarse = decades.filter(inside);
  return coarse.filter((_, i) => i % Math.ceil(coarse.length / Math.max(2, Math.floor(most))) === 0);
}

function formatLogTick(value: number): string {
  const exponent = Math.round(Math.log10(value));
  return Math.abs(exponent) <= PLAIN_DECADES ? formatNumber(value) : formatPowerOfTen(exponent);
}

function axisOf(
  { kind, label, bare, width = 3.4, format }: Axis,
  upright: boolean,
  em: number,
  font: string,
): uPlot.Axis {
  const room = (plot: uPlot): number =>
    (upright ? plot.bbox.height : plot.bbox.width) / devicePixelRatio / em;
  const text =
    format ??
    { time: formatTick, log: formatLogTick, linear: undefined, whole: undefined }[kind] ??
    ((value: number) => formatNumber(value, TICK_DIGITS));
  return {
    stroke: css('muted'),
    font,
    label,
    labelFont: font,
    labelSize: 1.3 * em,
    size: bare ? 1 : (upright ? width : 1.5) * em,
    gap: 0.3 * em,
    space: (upright ? (kind === 'linear' ? 1.05 : 1.6) : 3.5) * em,
    grid: { stroke: css('rule'), width: 1 },
    ticks: { show: false },
    filter: (_plot, splits) => splits,
    values: (_plot, splits) => splits.map((value) => (bare ? '' : text(value))),
    ...(kind === 'whole' && { incrs: WHOLE_STEPS }),
    ...(kind === 'time' && { splits: (plot, _axis, min, max) => timeTicks(min, max, room(plot) / 4.5) }),
    ...(kind === 'log' && {
      splits: (plot, _axis, min, max) => logTicks(min, max, room(plot) / (upright ? 1.3 : 2)),
    }),
  };
}

function seriesOf({ colour, dashed, dots, width = 1.6 }: Line): uPlot.Series {
  const stroke = css(colour);
  if (dots) return { stroke, paths: () => null, points: { show: true, size: 4.5, fill: stroke } };
  // A line of one value would not show.
  const lone = (plot: uPlot, line: number): boolean =>
    Array.from(plot.data[line]).filter((value) => value !== null).length < 3;
  return {
    stroke,
    width,
    dash: dashed ? [5 * devicePixelRatio, 4 * devicePixelRatio] : undefined,
    points: { show: lone, size: 6, fill: stroke },
  };
}

export function keyEntry({ label, colour, dashed, dots }: Line): HTMLElement {
  const sample = element('i', dots ? 'dot' : dashed ? 'line dashed' : 'line');
  sample.style.color = css(colour);
  return element('li', '', sample, label);
}

/** A uPlot chart that fills its container, or a sentence on why there is none. */
export class Chart {
  private plot?: uPlot;
  private data?: ChartData;
  private readonly notice = element('p', 'notice');

  constructor(
    private readonly container: HTMLElement,
    private readonly spec: ChartSpec,
  ) {
    container.append(this.notice);
    new ResizeObserver(() => this.fit()).observe(container);
  }

  show(content: ChartData | string): void {
    const empty = typeof content === 'string';
    this.notice.hidden = !empty;
    this.notice.textContent = empty ? content : '';
    if (this.plot) this.plot.root.hidden = empty;
    if (empty) return;
    this.data = content;
    const lines = this.spec.lines.map((_, i) => content.lines[i] ?? content.x.map(() => null));
    const aligned = [content.x, ...lines] as uPlot.AlignedData;
    if (this.plot) this.plot.setData(aligned);
    else this.plot = this.create(aligned);
  }

  private fit(): void {
    const { clientWidth: width, clientHeight: height } = this.container;
    if (width > 0 && height > 0) this.plot?.setSize({ width, height });
  }

  private scale({ kind, reversed }: Axis, side: 'xRange' | 'yRange'): uPlot.Scale {
    const fitted = (min: number | null, max: number | null): uPlot.Range.MinMax => {
      if (min === null || max === null) return [1, 10];
      if (kind === 'log')
        return side === 'xRange' && min < max ? [min, max] : uPlot.rangeLog(min, max * 1.001, 10, true);
      return side === 'xRange' && min < max ? [min, max] : uPlot.rangeNum(min, max, 0.1, true);
    };
    return {
      time: false,
      distr: kind === 'log' ? 3 : 1,
      dir: reversed ? -1 : 1,
      range: (_plot, min, max) => this.data?.[side] ?? fitted(min, max),
    };
  }

  private decorate(plot: uPlot): void {
    const { ctx: context, bbox } = plot;
    const { image, cursor } = this.data ?? {};
    context.save();
    context.imageSmoothingEnabled = false;
    if (image) context.drawImage(image, bbox.left, bbox.top, bbox.width, bbox.height);
    const x = cursor === undefined ? NaN : plot.valToPos(cursor, 'x', true);
    context.fillStyle = css('text');
    context.globalAlpha = 0.55;
    if (x >= bbox.left && x <= bbox.left + bbox.width)
      context.fillRect(Math.round(x), bbox.top, devicePixelRatio, bbox.height);
    context.restore();
  }

  private create(data: uPlot.AlignedData): uPlot {
    const { container, spec } = this;
    const { fontSize, fontFamily } = getComputedStyle(container);
    const em = parseFloat(fontSize);
    // uPlot scales a font to the screen's pixels only if its size is a whole number.
    const font = `${Math.round(0.88 * em)}px ${fontFamily}`;
    const options: uPlot.Options = {
      width: container.clientWidth,
      height: container.clientHeight,
      padding: [0.5 * em, 1.8 * em, spec.x.bare ? 0.45 * em : 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: this.scale(spec.x, 'xRange'), y: this.scale(spec.y, 'yRange') },
      axes: [axisOf(spec.x, false, em, font), axisOf(spec.y, true, em, font)],
      series: [{}, ...spec.lines.map(seriesOf)],
      hooks: { draw: [(plot) => this.decorate(plot)] },
    };
    const plot = new uPlot(options, data, container);
    plot.hooks.draw!.push(followPointer(plot, spec, () => this.data!));
    // A reset of the graphics driver clears a canvas.
    plot.ctx.canvas.addEventListener('contextrestored', () => this.fit());
    if (spec.onClick) {
      plot.over.style.cursor = 'pointer';
      plot.over.onclick = ({ offsetX }) => {
        const x = plot.posToVal(offsetX, 'x');
        spec.onClick?.(x, plot.posToVal(offsetX + CLICK_REACH_PIXELS, 'x') - x);
      };
    }
    return plot;
  }
}
