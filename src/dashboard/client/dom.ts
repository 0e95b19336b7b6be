// Text reaches the page through textContent alone, so nothing from the input is ever read as markup.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as T;
}

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function setText(id: string, text: string): void {
  const target = byId(id);
  if (target.textContent !== text) target.textContent = text;
}

/** Shows a notice, or hides it when there is no text. */
export function setNotice(id: string, text: string | undefined): void {
  byId(id).hidden = text === undefined;
  setText(id, text ?? '');
}

/** Leaves in place the children that stay, so that a click or the focus on one outlives an update. */
export function setChildren(parent: HTMLElement, children: readonly HTMLElement[]): void {
  const wanted = new Set<Element>(children);
  for (const child of Array.from(parent.children)) if (!wanted.has(child)) child.remove();
  children.forEach((child, i) => {
    if (parent.children[i] !== child) parent.insertBefore(child, parent.children[i] ?? null);
  });
}

/** For rows that are never clicked. */
export function setRows(id: string, rows: readonly HTMLElement[]): void {
  const parent = byId(id);
  if (parent.textContent !== rows.map((row) => row.textContent).join('')) parent.replaceChildren(...rows);
}

export const row = (className: string, head: string, ...cells: string[]): HTMLElement =>
  element('tr', className, element('th', '', head), ...cells.map((cell) => element('td', '', cell)));

/** Offers `values` and `current` in ascending order. */
export function setNumbers(
  select: HTMLSelectElement,
  values: readonly number[],
  current: number,
  label: (value: number) => string,
): void {
  const all = [...new Set([...values, current])].sort((a, b) => a - b);
  select.replaceChildren(...all.map((value) => new Option(label(value), String(value))));
  select.value = String(current);
}

/** Marks the button of a group whose value is the current one. */
export function setPressed(id: string, value: string): void {
  for (const button of byId(id).querySelectorAll('button'))
    button.ariaPressed = String(button.value === value);
}

export function onPress<T extends string>(id: string, choose: (value: T) => void): void {
  for (const button of byId(id).querySelectorAll('button')) button.onclick = () => choose(button.value as T);
}
