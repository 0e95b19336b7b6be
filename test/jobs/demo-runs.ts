// The demo's job as the command runs it, with what it tells its user.
import { EMPTY, Subject } from 'rxjs';
import { demo } from '#dist/jobs/demo/demo.js';

const STOPPED = new Error('stopped');

/** Runs to its end, or until a Ctrl-C at the first event that `isEnough`. Its store is closed by then. */
export async function runDemo(flags: object, isEnough = (_event) => false) {
  const seen = { said: [], warnings: [], speeds: new Set(), solutions: [] };
  const stop$ = new Subject();
  const frontEnd = {
    say: (line: string) => seen.said.push(line),
    warn: (message: string) => seen.warnings.push(message),
    announce: () => undefined,
    stop$,
    linger$: EMPTY,
  };
  try {
    await demo({ headless: true, threads: '1', ...flags }, frontEnd).forEach((event) => {
      if (event.kind === 'status') seen.speeds.add(event.status.speed);
      if (event.kind === 'solution') seen.solutions.push(event.solution);
      if (event.kind === 'warning') seen.warnings.push(event.message);
      if (isEnough(event)) stop$.next(STOPPED);
    });
  } catch (error) {
    if (error !== STOPPED) throw error;
  }
  const [, degree, iterative] = /^Run .*: degree (\d+), about .* of memory, (iterative)?/.exec(seen.said[0]);
  return { ...seen, announced: `degree ${degree}, ${iterative ?? 'dense'}` };
}

export const atFirstSolution = ({ kind }) => kind === 'solution';
