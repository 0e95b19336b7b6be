import { on, once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { isInputError } from '#dist/base/input-error.js';
import { unpack } from '#dist/base/packing.js';
import type { Update } from '#dist/dashboard/protocol.js';
import { startDashboard } from '#dist/dashboard/server.js';
import { FakeRun } from './fake-run.js';

const PATIENCE = { timeout: 30_000 };

async function serve(token?: string) {
  const run = new FakeRun();
  const dashboard = await startDashboard(run, { host: '127.0.0.1', port: 0, token });
  onTestFinished(() => dashboard.close());
  return { run, url: new URL(dashboard.url) };
}

async function statusOf(url: URL, path: string, headers = {}) {
  const [response] = await once(get(url, { path, headers }), 'response');
  response.resume();
  return response.statusCode;
}

async function view(url: URL, headers = {}) {
  const socket = new WebSocket(`ws://${url.host}/ws${url.search}`, { headers });
  const messages = on(socket, 'message');
  await once(socket, 'open');
  return {
    socket,
    send: (message: unknown) => socket.send(JSON.stringify(message)),
    receive: async () => unpack<Update>((await messages.next()).value[0]),
  };
}

test('serves the page and nothing else', async () => {
  const { url } = await serve();
  expect(await (await fetch(url)).text()).toContain('<title>ebbflow</title>');
  expect(await statusOf(url, '/../server.js')).toBe(404);
});

test.each(['solution?index=-1', 'records?index=x', 'trend', 'series?first=0&last=1&from=5&until=5'])(
  'refuses the query %s',
  async (query) => {
    expect(await statusOf((await serve()).url, `/api/${query}`)).toBe(400);
  },
);

test('text in the saved flags stays text', async () => {
  const { run, url } = await serve();
  run.store(0, 0, [{ kind: 'set-aside', time: 5, stream: 'ranging', reason: 'malformed', detail: '=1+1' }]);
  expect(await (await fetch(new URL('/api/flags.csv', url))).text()).toContain("5,ranging,malformed,'=1+1");
});

test('a port in use is an input error', async () => {
  const { url } = await serve();
  const error = await startDashboard(new FakeRun(), { host: '127.0.0.1', port: Number(url.port) }).catch(
    (e) => e,
  );
  expect(isInputError(error)).toBe(true);
  expect(error.message).toContain(`${url.port}: the port is in use`);
});

test.each([{ host: 'other.example' }, { origin: 'http://other.example' }])('refuses %j', async (headers) => {
  const { url } = await serve();
  expect(await statusOf(url, '/', headers)).toBe(403);
  await expect(view(url, headers)).rejects.toThrow('403');
});

test('a token is in the address, and is wanted for the page and the socket', async () => {
  const { url } = await serve('a b&c');
  expect(await statusOf(url, `/${url.search}`)).toBe(200);
  expect((await (await view(url)).receive()).info?.title).toBe('A test');
  for (const path of ['/', '/api/flags.csv', '/api/trend?index=0'])
    expect(await statusOf(url, path)).toBe(403);
  expect(await statusOf(url, `/api/flags.csv${url.search}`)).toBe(200);
  await expect(view(new URL('/?token=wrong', url))).rejects.toThrow('403');
});

test('passes commands on to the run', async () => {
  const { run, url } = await serve();
  const { send } = await view(url);
  send({ kind: 'pause' });
  send({ kind: 'speed', speed: 'max' });
  await expect.poll(() => run.status$.value, PATIENCE).toMatchObject({ paused: true, speed: 'max' });
  send({ kind: 'step' });
  await expect.poll(() => run.steps, PATIENCE).toBe(1);
  send({ kind: 'play' });
  await expect.poll(() => run.status$.value.paused, PATIENCE).toBe(false);
});

test.each([
  ['text that is not JSON', 'pause', 1008],
  ['an unknown command', '{"kind":"segments"}', 1008],
  ['a speed of zero', '{"kind":"speed","speed":0}', 1008],
  ['an endless speed', '{"kind":"speed","speed":1e999}', 1008],
  ['a long message', `{"kind":"pause"}${' '.repeat(20_000)}`, 1009],
])('closes the socket on %s, and leaves the run alone', async (_name, text, code) => {
  const { run, url } = await serve();
  const before = run.status$.value;
  const { socket } = await view(url);
  socket.send(text);
  expect((await once(socket, 'close'))[0]).toBe(code);
  expect(run.status$.value).toBe(before);
});

test('a slow viewer skips to the newest state, and a late one gets the whole of it', async () => {
  const { run, url } = await serve();
  const slow = await view(url);
  await slow.receive();
  for (let i = 0; i < 5; i++) {
    run.store(i);
    run.solve();
    await sleep(60);
  }
  slow.send({ kind: 'next' });
  for (const viewer of [slow, await view(url)]) {
    const { status, solution, segments } = await viewer.receive();
    expect([status?.arcs, solution?.arcs, segments?.length]).toEqual([5, 5, 5]);
    expect(solution?.field.c).toBeInstanceOf(Float64Array);
  }
});

test('a viewer that vanishes leaves nothing subscribed', async () => {
  const { run, url } = await serve();
  const observed = () =>
    [run.status$, run.solution$, run.segment$].reduce((sum, stream) => sum + stream.observers.length, 0);
  const alone = observed();
  const { socket, receive } = await view(url);
  await receive();
  expect(observed()).toBe(alone + 3);
  socket.terminate();
  await expect.poll(observed, PATIENCE).toBe(alone);
});
