// --follow and --listen: what fills the inbox, for as long as the run reads it.
import { setTimeout as sleep } from 'node:timers/promises';
import { map, merge, ReplaySubject, tap } from 'rxjs';
import { InputError } from '../../../base/input-error.js';
import { handledLater } from '../../../base/tasks.js';
import type { Watch } from '../../../base/watch.js';
import { limitOf } from '../../../monitor/alarms.js';
import type { InputCommandOptions } from '../../../options/run-options.js';
import { toIso } from '../../../physics/time.js';
import { Inbox } from '../../../store/inbox.js';
import { rewindToFirmEnd } from '../../../store/rewind.js';
import type { RunStore } from '../../../store/run-store.js';
import type { Relay } from '../../../streams/feed/relay.js';
import { FileFollower } from '../../../streams/live/file-follower.js';
import { inboxSource } from '../../../streams/live/inbox-source.js';
import { type Replacement, reviseInbox } from '../../../streams/live/revise-inbox.js';
import { type Silence, silences } from '../../../streams/live/silence.js';
import type { OpenInput, Source } from '../../../streams/source.js';
import type { InputRules } from './input-rules.js';
import type { Opening } from './opening.js';

const POLL_MS = 250;

/** Looks at the files until the inbox is over, has been idle for long enough to end it, or must be revised for some. */
async function follow(
  inbox: Inbox,
  sweep: (isFinal: boolean) => Promise<Replacement[]>,
  { follow: isFollowed, idleSeconds = Infinity }: InputCommandOptions,
): Promise<Replacement[]> {
  let belated = isFollowed ? [] : await sweep(true);
  while (belated.length === 0 && !inbox.isOver) {
    const isIdle = inbox.idleMs > 1000 * idleSeconds;
    if (isFollowed) belated = await sweep(false);
    if (belated.length > 0) break;
    if (isIdle && inbox.idleMs > 1000 * idleSeconds) {
      if (isFollowed) belated = await sweep(true);
      if (belated.length === 0) await inbox.end();
    } else await sleep(POLL_MS);
  }
  return inbox.isClosed ? [] : belated;
}

export async function openLiveInput(
  inputs: readonly string[],
  options: InputCommandOptions,
  rules: InputRules,
  store: RunStore,
  { revisedFrom = Infinity, station, thresholds }: Opening,
): Promise<OpenInput> {
  const { window } = rules;
  const { host, feedPort: port, token, allowanceSeconds: allowance } = options;
  await rewindToFirmEnd(store);
  const inbox = await Inbox.open(store);
  const replacements = station.replacements;
  const from = Math.min(revisedFrom, ...replacements.map(({ replaces }) => replaces.start));
  station.replacements = [];
  if (from < Infinity) await reviseInbox(store, inbox, from, allowance, replacements);

  let relay: Relay | undefined;
  const { name: body, timeScale: to } = rules.sky.body;
  const expected = { body, from: options.timeScale ?? to, to };
  if (options.listen)
    await station.listen({ host, port, token, expected }, (given) => (relay = given).use(inbox));

  const unusable$ = new ReplaySubject<Watch>(1);
  const follower = new FileFollower(inputs, inbox, (file) => rules.requireUsable(file), rules);
  async function sweep(isFinal: boolean): Promise<Replacement[]> {
    const belated = await follower.sweep(isFinal);
    const limit = limitOf('unusable', thresholds)!;
    unusable$.next({ kind: 'unusable', present: follower.troubles(isFinal && limit < Infinity ? 0 : limit) });
    return belated;
  }
  const followed = follow(inbox, sweep, options).then(
    (belated) => {
      for (const { stream, replaces } of belated)
        station.user.say(
          `The ${stream} records from ${toIso(replaces.start)} have come late or anew, so the run is revised.`,
        );
      if (belated.length > 0) station.revise(belated);
    },
    (error: unknown) => unusable$.error(error),
  );

  const silences$ = silences(inbox, limitOf('silent', thresholds));
  function warnOfSilence(troubles: readonly Silence[]): void {
    const due = troubles.filter(({ isDue }) => isDue);
    if (due.length === 0) return;
    const [streams, seconds] = [
      due.map(({ stream }) => stream).join(', '),
      Math.min(...due.map((one) => one.seconds)),
    ];
    station.user.warn(
      `no records of ${streams} for ${seconds} s; the run waits, and keeps what else arrives on disk`,
    );
  }
  async function begun(): Promise<Source> {
    const logged = (await store.entry(0))?.segment.from;
    if (logged === undefined && !inbox.hasEverHeld) station.frontEnd.say('Waiting for the first records.');
    const first = logged ?? (await inbox.firstTime());
    if (first === undefined) throw new InputError('the input ended without a record');
    const start = Math.max(first, window.from ?? first);
    return inboxSource(inbox, { window, start, allowance, silences$: silences$.pipe(tap(warnOfSilence)) });
  }
  return {
    source: handledLater(begun()),
    watch$: merge(unusable$, silences$.pipe(map((present): Watch => ({ kind: 'silent', present })))),
    files: () => follower.paths,
    async close() {
      relay?.use(undefined);
      inbox.close();
      await followed;
      follower.close();
    },
  };
}
