import type { BehaviorSubject } from 'rxjs';
import type { WebSocket } from 'ws';
import { pack } from '../base/packing.js';
import type { RunView } from '../run/run-view.js';
import { Outbox } from './outbox.js';
import { parsePageMessage } from './page-message.js';
import type { Extras } from './protocol.js';

const UPDATE_INTERVAL_MS = 100;
/** A viewer that leaves an update unanswered for this long is dropped. The page reconnects by itself. */
const ANSWER_LIMIT_MS = 60_000;
/** WebSocket close code (RFC 6455). */
const POLICY_VIOLATION = 1008;

/** Keeps one page up to date, with at most one update under way, and obeys its commands. */
export function serveViewer(socket: WebSocket, run$: BehaviorSubject<RunView>, extras: Extras): void {
  const drop = (): void => socket.terminate();
  let outbox!: Outbox;
  const following = run$.subscribe((run) => {
    outbox?.close().catch(() => undefined);
    outbox = new Outbox(run, extras);
  });
  let sending = false;
  let commanded = false;
  let unansweredSince: number | undefined;

  async function sendUpdate(): Promise<void> {
    if (unansweredSince !== undefined && performance.now() - unansweredSince > ANSWER_LIMIT_MS) return drop();
    if (sending || unansweredSince !== undefined || socket.bufferedAmount > 0) return;
    sending = true;
    const taken = outbox;
    const update = await taken.take();
    sending = false;
    if (!update || taken !== outbox) return;
    unansweredSince = performance.now();
    socket.send(pack(update));
  }

  const timer = setInterval(() => sendUpdate().catch(drop), UPDATE_INTERVAL_MS);
  socket.on('message', (data) => {
    if (socket.readyState !== socket.OPEN) return;
    const message = parsePageMessage(String(data));
    const run = run$.value;
    if (!message) socket.close(POLICY_VIOLATION, 'not a message of the protocol');
    else if (message.kind === 'next') unansweredSince = undefined;
    else if (message.kind === 'speed') run.setSpeed(message.speed);
    else if (message.kind === 'acknowledge') run.monitor.acknowledge(message.id);
    else if ('reason' in message) {
      const { kind, ...exclusion } = message;
      run.editor?.edit(kind, exclusion).catch(drop);
    } else run[message.kind]();
    // The effect of a command shows as soon as the page can take it, without waiting for the timer.
    commanded ||= message?.kind !== 'next';
    if (!commanded || unansweredSince !== undefined) return;
    commanded = false;
    sendUpdate().catch(drop);
  });
  // ws has already begun to close the socket, with the fitting code.
  socket.on('error', () => clearInterval(timer));
  socket.on('close', () => {
    clearInterval(timer);
    following.unsubscribe();
    outbox.close().catch(drop);
  });
}
