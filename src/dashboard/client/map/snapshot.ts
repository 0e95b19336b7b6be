import { colourAt, css, toCss } from '../colours.js';
import type { Scene } from '../scene.js';
import { describeSource, legendOf } from './legend.js';

// In CSS pixels
const CAPTION = { height: 96, margin: 16, line: 20, barWidth: 260, barHeight: 12 };
const MIN_WIDTH = 720;

function drawLabels(context: OffscreenCanvasRenderingContext2D, labels: HTMLElement): void {
  const origin = labels.getBoundingClientRect();
  context.textAlign = 'center';
  for (const label of labels.querySelectorAll<HTMLElement>('div:not(.covered), span')) {
    const { left, top, width, height } = label.getBoundingClientRect();
    if (width === 0) continue;
    const { font, color, backgroundColor, borderRadius } = getComputedStyle(label);
    const [x, y] = [left - origin.left, top - origin.top];
    context.fillStyle = backgroundColor;
    context.beginPath();
    context.roundRect(x, y, width, height, parseFloat(borderRadius));
    context.fill();
    Object.assign(context, { font, fillStyle: color });
    if (label.childElementCount === 0) context.fillText(label.textContent, x + width / 2, y + height / 2);
  }
}

function drawCaption(context: OffscreenCanvasRenderingContext2D, scene: Scene, width: number): void {
  const { title, detail, scale } = legendOf(scene);
  const { margin, line, barWidth, barHeight } = CAPTION;
  const left = width - 2 * margin - barWidth;
  const { fontFamily } = getComputedStyle(document.body);
  Object.assign(context, { font: `bold 15px ${fontFamily}`, fillStyle: css('text'), textAlign: 'left' });
  context.fillText(
    `${title}${scene.info.simulated ? ' (simulated data)' : ''}`,
    margin,
    line,
    left - 2 * margin,
  );
  Object.assign(context, { font: `13px ${fontFamily}`, fillStyle: css('muted') });
  [detail, describeSource(scene)].forEach((text, i) =>
    context.fillText(text, margin, (3 + i) * line, width - 2 * margin),
  );
  context.textAlign = 'center';
  scale.ticks.forEach((tick, i) =>
    context.fillText(tick, left + (i * barWidth) / (scale.ticks.length - 1), 2 * line),
  );
  for (let x = 0; x < barWidth; x++) {
    context.fillStyle = toCss(colourAt(scale.colours, x / barWidth));
    context.fillRect(left + x, line - barHeight / 2, 2, barHeight);
  }
}

/** The map as a PNG, with its names and legend. */
export function snapshotOf(map: HTMLCanvasElement, labels: HTMLElement, scene: Scene): Promise<Blob> {
  const { clientWidth, clientHeight } = map;
  const [width, height] = [Math.max(clientWidth, MIN_WIDTH), clientHeight + CAPTION.height];
  const canvas = new OffscreenCanvas(width * devicePixelRatio, height * devicePixelRatio);
  const context = canvas.getContext('2d')!;
  context.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(context, { fillStyle: css('space'), textBaseline: 'middle' });
  context.fillRect(0, 0, width, height);
  context.save();
  context.translate((width - clientWidth) / 2, 0);
  context.beginPath();
  context.rect(0, 0, clientWidth, clientHeight);
  context.clip();
  context.drawImage(map, 0, 0, clientWidth, clientHeight);
  drawLabels(context, labels);
  context.restore();
  context.translate(0, clientHeight);
  drawCaption(context, scene, width);
  return canvas.convertToBlob({ type: 'image/png' });
}
