import { cssGradient, type Rgb } from '../colours.js';
import { element } from '../dom.js';

/** A colour bar with evenly spaced ticks. */
export function showScale(container: HTMLElement, scale: readonly Rgb[], ticks: readonly string[]): void {
  const bar = element('div', 'bar');
  bar.style.background = cssGradient(scale);
  container.replaceChildren(bar, element('div', 'ticks', ...ticks.map((tick) => element('span', '', tick))));
}
