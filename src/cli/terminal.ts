// Progress and warnings go to standard error, so that standard output can be piped.

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const LOG_LINE_MS = 5000;
const CLEAR_LINE = '\r\x1b[K';

/** Text from a file must not move the cursor or break the line. */
export const printable = (text: string): string => text.replace(/\p{Cc}+/gu, ' ');

export function say(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}${printable(message)}\n`);
}

export const warn = (message: string): void => say(`warning: ${message}`);

/** Redraws one line on a terminal; elsewhere it writes a line every few seconds. */
export class ProgressBar {
  private shownAt = performance.now();

  update(fraction: number, label: string): void {
    const { isTTY, columns } = process.stderr;
    if (performance.now() - this.shownAt < (isTTY ? REDRAW_MS : LOG_LINE_MS)) return;
    this.shownAt = performance.now();
    const share = Math.max(0, Math.min(1, fraction));
    const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    const line = `[${bar}] ${String(Math.floor(100 * share)).padStart(3)}% ${printable(label)}`;
    process.stderr.write(isTTY ? CLEAR_LINE + line.slice(0, (columns || 80) - 1) : `${line}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  }
}
