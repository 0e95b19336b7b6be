import { byId, element } from '../dom.js';
import { type ChangeView, PROJECTIONS, TABS } from '../view.js';
import type { Transport } from './transport.js';

interface Binding {
  readonly keys: readonly string[];
  readonly shown: string;
  readonly does: string;
  /** `which` counts along `keys`. */
  act(which: number): void;
}

/** Whether the focused control has its own use for the key. A list keeps only ↑, ↓ and Enter, which are not bound. */
function isTaken({ target, key }: KeyboardEvent): boolean {
  if (target instanceof HTMLInputElement && target.type !== 'checkbox') return true;
  return key === ' ' && (target instanceof HTMLButtonElement || target instanceof HTMLInputElement);
}

/** A control gives the focus back once it is used, or the next key would work it again. */
function releaseFocusAfterUse(): void {
  addEventListener('click', ({ detail }) => {
    if (detail > 0 && document.activeElement instanceof HTMLButtonElement) document.activeElement.blur();
  });
  // One that is being stepped or toggled from the keyboard keeps it.
  let keyed: EventTarget | null = null;
  addEventListener('keydown', ({ key, target, defaultPrevented }) => {
    keyed = !defaultPrevented && ['ArrowUp', 'ArrowDown', ' '].includes(key) ? target : null;
  });
  addEventListener('pointerdown', () => (keyed = null));
  addEventListener('change', ({ target }) => {
    if (target !== keyed && target instanceof HTMLElement) target.blur();
  });
}

export function mountKeys(transport: Transport, change: ChangeView): void {
  const bindings: Binding[] = [
    { keys: [' '], shown: 'Space', does: 'Play or pause', act: () => transport.toggle() },
    {
      keys: ['ArrowLeft', 'ArrowRight'],
      shown: '←  →',
      does: 'One arc back or on',
      act: (which) => transport.step(which ? 1 : -1),
    },
    {
      keys: ['-', '+', '='],
      shown: '−  +',
      does: 'Slower or faster',
      act: (which) => transport.changeSpeed(which ? 1 : -1),
    },
    { keys: ['Home'], shown: 'Home', does: 'To the start', act: () => transport.rewind() },
    { keys: ['End', 'l'], shown: 'End, L', does: 'Return to live', act: () => transport.goTo(undefined) },
    {
      keys: ['1', '2', '3'],
      shown: '1  2  3',
      does: 'The tabs',
      act: (which) => change({ tab: TABS[which] }),
    },
    {
      keys: ['g', 'f', 'e'],
      shown: 'G  F  E',
      does: 'Globe, flat or equal-area map',
      act: (which) => change({ projection: PROJECTIONS[which] }),
    },
    { keys: ['?'], shown: '?', does: 'This list', act: () => byId('keys').togglePopover() },
  ];
  byId('key-list').append(
    ...bindings.flatMap(({ shown, does }) => [element('dt', '', shown), element('dd', '', does)]),
  );
  addEventListener('keydown', (event) => {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const binding = bindings.find(({ keys }) => keys.includes(key));
    if (!binding || event.ctrlKey || event.metaKey || event.altKey || isTaken(event)) return;
    event.preventDefault();
    binding.act(binding.keys.indexOf(key));
  });
  releaseFocusAfterUse();
}
