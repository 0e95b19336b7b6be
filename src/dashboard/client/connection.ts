import { type Observable, repeat, retry, Subject, tap, filter, map, merge } from 'rxjs';
import { webSocket } from 'rxjs/webSocket';
import { unpack } from '../../base/packing.js';
import { type Command, type PageMessage, SOCKET_PATH, type Update } from '../protocol.js';

const RECONNECT_MS = 1000;

export type ConnectionEvent = Update | 'lost';

export interface Connection {
  /** Connects on subscription, and again whenever the connection is lost. */
  readonly event$: Observable<ConnectionEvent>;
  send(command: Command): void;
}

export function connect(): Connection {
  const closed$ = new Subject<CloseEvent>();
  const socket = webSocket<ArrayBuffer | PageMessage>({
    url: `${location.origin.replace(/^http/, 'ws')}${SOCKET_PATH}${location.search}`,
    binaryType: 'arraybuffer',
    deserializer: ({ data }) => data as ArrayBuffer,
    closeObserver: closed$,
  });
  const update$ = socket.pipe(
    filter((message) => message instanceof ArrayBuffer),
    map((message) => unpack<Update>(new Uint8Array(message))),
    tap(() => socket.next({ kind: 'next' })),
    retry({ delay: RECONNECT_MS }),
    repeat({ delay: RECONNECT_MS }),
  );
  return {
    event$: merge(update$, closed$.pipe(map(() => 'lost' as const))),
    send: (command) => socket.next(command),
  };
}
