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
