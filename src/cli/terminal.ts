// Progress and warnings go to standard error, so that standard output can be piped.
import { fstatSync, writeFileSync } from 'node:fs';
import { defer, fromEvent, ignoreElements, map, merge, type Observable, take } from 'rxjs';
import { printable } from '../formats/text-table.js';
import type { FrontEnd } from '../jobs/shared/front-end.js';
import type { AlarmChange } from '../monitor/alarms.js';
import { toIso } from '../physics/time.js';
import type { RunEvent } from '../run/events.js';
import type { RunStatus } from '../run/run-view.js';

export const EXIT_FAILURE = 1;
const EXIT_FLAWED = 3;
const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const LOG_LINE_MS = 5000;
const CLEAR_LINE = '\r\x1b[K';

export function say(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}${printable(message)}\n`);
}

let shownAt = performance.now();

/** Redraws one line on a terminal; elsewhere it writes a line every few seconds. */
function progress(fraction: number, label: string): void {
  const { isTTY, columns } = process.stderr;
  if (performance.now() - shownAt < (isTTY ? REDRAW_MS : LOG_LINE_MS)) return;
  shownAt = performance.now();
  const share = Math.max(0, Math.min(1, fraction));
  const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
  const line = `[${bar}] ${String(Math.floor(100 * share)).padStart(3)}% ${printable(label)}`;
  process.stderr.write(isTTY ? CLEAR_LINE + line.slice(0, (columns || 80) - 1) : `${line}\n`);
}

let isOutputLost = false;

/** The job goes on, so that its files are still written. A reader that has had enough, as `head`, is no failure. */
function loseOutput({ code, message }: NodeJS.ErrnoException): void {
  if (!isOutputLost && code !== 'EPIPE') {
    say(`error: cannot write to standard output: ${message}`);
    process.exitCode = EXIT_FAILURE;
  }
  isOutputLost = true;
}
process.stdout.on('error', loseOutput);
// There is nowhere left to report it.
process.stderr.on('error', () => undefined);

export function writeOut(text: string): void {
  if (isOutputLost) return;
  try {
    const target = fstatSync(process.stdout.fd);
    if (process.stdout.isTTY || target.isFIFO() || target.isSocket()) process.stdout.write(text);
    // Node's own stream takes a write that the disk cut short for a whole one.
    else writeFileSync(process.stdout.fd, text);
  } catch (error) {
    loseOutput(error as NodeJS.ErrnoException);
  }
}

function write(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  writeOut(`${text}\n`);
}

/** Ctrl-C or a request to terminate. After the first, and without a subscriber, these signals act as usual. */
const stop$ = merge(fromEvent(process, 'SIGINT'), fromEvent(process, 'SIGTERM')).pipe(
  take(1),
  map(() => new Error('stopped before the end; the same command with the same --out goes on from here')),
);

export const TERMINAL: FrontEnd = {
  say,
  warn: (message) => say(`warning: ${message}`),
  print: (line) => write(printable(line)),
  write,
  progress,
  announce: (url) => write(`Dashboard: ${url}`),
  stop$,
  linger$: merge(
    stop$,
    defer(async () => say('The dashboard stays up until Ctrl-C.')),
  ).pipe(ignoreElements()),
};

function solveLabel({ solvesFor, iteration, secondsLeft }: NonNullable<RunStatus['ladder']>): string {
  const step =
    iteration === 0 ? '' : `, ${solvesFor === 'errors' ? 'formal errors, ' : ''}iteration ${iteration}`;
  return `${step}${secondsLeft === undefined ? '' : `, about ${Math.ceil(secondsLeft / 60)} min left`}`;
}

function labelOf({ phase, pass, time, arcs, paused, workers, ladder, liveDegree }: RunStatus): string {
  const doing =
    phase === 'streaming'
      ? `${toIso(time)}, ${arcs} arcs${liveDegree ? `, live to degree ${liveDegree}` : ''}`
      : `pass ${pass}${ladder ? solveLabel(ladder) : phase === 'solving' ? ', solving' : ''}`;
  return `${doing}${workers ? `, ${workers.length || 'no'} worker${workers.length === 1 ? '' : 's'}` : ''}${paused ? ', paused' : ''}`;
}

/** One that had ended when it was found takes a single line. */
function tell({ alarm: { kind, state, start, end, text, withdrawn }, isPast }: AlarmChange): void {
  if (isPast && state === 'active') return;
  const lead = withdrawn ? 'alarm withdrawn' : state === 'cleared' && !isPast ? 'alarm cleared' : 'alarm';
  // Before a run's first record there is no mission time.
  const when =
    start === 0 ? '' : ` at ${toIso(start)}${end === null || end === start ? '' : ` to ${toIso(end)}`}`;
  say(`${lead}: ${kind}${when}: ${text}`);
}

export function exitStrictly(isFlawed: boolean): void {
  if (process.exitCode !== EXIT_FAILURE) process.exitCode = isFlawed ? EXIT_FLAWED : 0;
}

/** Subscribes the terminal to a run, to its end. */
export function show(
  events$: Observable<RunEvent>,
  { strict }: { readonly strict?: boolean } = {},
): Promise<void> {
  let relief = '';
  return events$.forEach((event) => {
    if (event.kind === 'status' && event.status.phase !== 'done')
      progress(event.status.progress, labelOf(event.status) + relief);
    else if (event.kind === 'correlation')
      relief = `, relief ${event.peak.toFixed(2)}${event.falloffDegree === null ? '' : ` to degree ${event.falloffDegree}`}`;
    else if (event.kind === 'report') {
      for (const line of event.lines) TERMINAL.print(line);
      if (strict) exitStrictly(event.isFlawed);
    } else if (event.kind === 'alarm') tell(event);
    else if (event.kind === 'warning') TERMINAL.warn(event.message);
  });
}
