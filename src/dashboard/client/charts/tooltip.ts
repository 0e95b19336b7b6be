import type uPlot from 'uplot';
import { element } from '../dom.js';
import { valuesNear } from './hover.js';
import type { ChartData, ChartSpec } from './spec.js';

/** Pixels between the pointer and the box. */
const GAP = 14;

/** Shows a chart's values under the pointer. Gives a function to call when the data have changed. */
export function followPointer(plot: uPlot, spec: ChartSpec, dataOf: () => ChartData): () => void {
  const [box, rule] = [element('p', 'tooltip'), element('div', 'tooltip-rule')];
  box.role = 'tooltip';
  plot.over.append(rule, box);
  let pointer: PointerEvent | undefined;

  function show(): void {
    box.hidden = rule.hidden = true;
    if (!pointer) return;
    const { clientX, clientY } = pointer;
    const { left, top } = plot.over.getBoundingClientRect();
    const [x, y] = [plot.posToVal(clientX - left, 'x'), plot.posToVal(clientY - top, 'y')];
    const data = dataOf();
    const near = data.describe ? undefined : valuesNear(spec, data, x);
    box.textContent = (data.describe?.(x, y) ?? near?.text ?? []).join('\n');
    [box.hidden, rule.hidden] = [box.textContent === '', !near];
    if (near) rule.style.left = `${plot.valToPos(near.x, 'x')}px`;
    // Above the pointer, where a finger does not hide it, and within the window.
    box.style.translate = '';
    const { x: fromX, y: fromY, width, height } = box.getBoundingClientRect();
    const beside = clientX + GAP + width < innerWidth ? clientX + GAP : clientX - GAP - width;
    const above = clientY > GAP + height ? clientY - GAP - height : clientY + GAP;
    box.style.translate = `${Math.round(Math.max(0, beside) - fromX)}px ${Math.round(above - fromY)}px`;
  }

  function follow(event: PointerEvent): void {
    pointer = event.type === 'pointerleave' ? undefined : event;
    show();
  }
  plot.over.onpointerdown = plot.over.onpointermove = plot.over.onpointerleave = follow;
  show();
  return show;
}
