// Every request goes to a server on loopback that the test starts.
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKSUM_LIST, NAMED_FILES } from '#dist/download/archive.js';
import { startEbbflow } from '../support/command.js';
import { environmentWith } from '../support/network.js';
import { shared, sharedTest } from '../support/shared.js';
import {
  answer,
  content,
  DAY,
  files,
  fill,
  LIST,
  mirror,
  mishaps,
  NAMES,
  ranges,
  redirect,
  serveArchive,
  sumOf,
} from './fake-archive.js';

const scratch = serveArchive();
const ebbflow = (...args: string[]) => startEbbflow(args, { env: environmentWith() }).done;
const stall = (response, rest) =>
  response.setHeader('content-length', rest.length).write(rest.subarray(0, 10_000));
const cut = (response, rest) => {
  stall(response, rest);
  setTimeout(() => response.destroy(), 100);
};
const garble = (response, rest) => response.end(randomBytes(rest.length));

test('fetches a day, with GNV1B where GNI1B is missing, and then only what is damaged', async () => {
  const first = await fill({ days: [DAY, '2012_03_02'] });
  expect(first).toMatchObject({ fetched: 3, unchecked: 0, whole: NAMES, failures: [], warnings: [] });
  expect(first.absent).toEqual([
    'ranging of 2012-03-02',
    'orbit of A of 2012-03-02',
    'orbit of B of 2012-03-02',
  ]);
  writeFileSync(join(first.folder, NAMES[1]), 'damaged');
  expect(await fill({ cache: first.cache })).toMatchObject({ fetched: 1, cached: 2, whole: NAMES });
  expect(ranges).toHaveLength(1);
});

test.each([
  ['broken connections', [cut, cut], [undefined, 'bytes=10000-', 'bytes=20000-']],
  ['a silent connection', [stall], [undefined, 'bytes=10000-']],
  ['a busy server', [answer(503)], [undefined, undefined]],
  ['wrong bytes', [garble], [undefined, undefined]],
  [
    'a server that ignores ranges',
    [cut, (response) => response.writeHead(200).end(content[NAMES[0]])],
    [undefined, 'bytes=10000-'],
  ],
])('gets past %s', async (_, planned, expected) => {
  mishaps.push(...planned);
  expect(await fill()).toMatchObject({ whole: NAMES, failures: [] });
  expect(ranges).toEqual(expected);
});

test.each([
  [[garble, garble], 'md5 checksum is not the published one'],
  [[answer(403)], 'answers 403'],
  [[(response) => response.writeHead(200, { 'content-type': 'text/html' }).end('<p>')], 'web page'],
])(
  'a file that keeps failing is named, gets no name in the cache, and does not stop the rest',
  async (planned, cause) => {
    mishaps.push(...planned);
    const { failures, whole, folder } = await fill();
    expect(failures).toEqual([expect.stringMatching(new RegExp(`${NAMES[0]}: .*${cause}`))]);
    expect([whole, readdirSync(folder).sort()]).toEqual([NAMES.slice(1), NAMES.slice(1)]);
  },
);

test('a later run goes on where the last one stopped', async () => {
  mishaps.push(cut);
  const { cache, failures } = await fill({ retries: 0 });
  expect(failures).toHaveLength(1);
  expect(await fill({ cache })).toMatchObject({ fetched: 1, cached: 2, whole: NAMES });
  expect(ranges).toEqual([undefined, 'bytes=10000-']);
});

test('without the list of checksums the days come all the same, with a warning', async () => {
  files.delete(`/${CHECKSUM_LIST.path}`);
  expect(await fill()).toMatchObject({
    whole: NAMES,
    unchecked: 3,
    warnings: [expect.stringContaining('no list of checksums')],
  });
});

sharedTest('the real LP165P and orientation kernel have the checksums that are pinned', async () => {
  const named = [NAMED_FILES.lp165p[0], NAMED_FILES.de421[0]];
  files.set(`/${named[0].path}`, readFileSync(shared('data/gravity/jgl165p1.sha')));
  files.set(`/${named[1].path}`, readFileSync(shared('data/ephemeris/moon_pa_de421_1900-2050.bpc')));
  expect(await fill({ named, days: [] })).toMatchObject({ fetched: 2, failures: [] });
});

test('the command ends with status 1 when a file is missing, and keeps the rest', async () => {
  const { status, stderr } = await ebbflow(
    'download',
    'lp165p',
    '--from',
    '2012-03-01',
    '--mirror',
    mirror,
    '--cache',
    scratch('command'),
  );
  expect(status).toBe(1);
  expect(stderr).toMatch(/jgl165p1.sha: the server has no such file\n.*3 files fetched/);
});

test("a mission comes without B's log, and is an error without its days", async () => {
  const [a, b] = NAMED_FILES.manoeuvres;
  files.set(`/${a.path}`, Buffer.from('a log'));
  expect(await fill({ named: [a, b] })).toMatchObject({
    fetched: 4,
    absent: ['mas00_2012_04_06_b_04.asc'],
    failures: [],
  });
  const flags = ['--mirror', mirror, '--cache', scratch('logs')];
  const { status, stderr } = await ebbflow('download', 'manoeuvres', '--from', '2012-03-02', ...flags);
  expect([status, stderr]).toEqual([2, expect.stringContaining('none of these days')]);
  expect(readFileSync(join(scratch('logs'), a.place), 'utf8')).toBe('a log');
});

const page = (type: string) => (response) =>
  response.writeHead(200, { 'content-type': type }).end('\n<!DOCTYPE html><p>Sign in');
/** As HTTP/1.0 does it: the reply ends with its connection. */
const unframed = (body: Buffer) => (response) =>
  response.socket.end(Buffer.concat([Buffer.from('HTTP/1.1 200 OK\r\nconnection: close\r\n\r\n'), body]));
const cutChunks = (connection: string) => (response) =>
  response.socket.end(
    `HTTP/1.1 200 OK\r\nconnection: ${connection}\r\ntransfer-encoding: chunked\r\n\r\n1\r\n${content[NAMES[0]].toString('latin1', 0, 1)}\r\n`,
    'latin1',
  );

test.each([
  ['refused', answer(403), '403'],
  ['redirected to a page', redirect('/login'), 'web page'],
  ['a page that is called text', page('text/plain'), 'web page'],
  ['redirected in a circle', redirect(LIST), 'without end'],
  ['empty', answer(200), 'empty'],
])('a list of checksums that is %s is named, and not kept', async (_, reply, cause) => {
  files.set(LIST, reply).set('/login', page('text/html'));
  const result = await fill();
  expect(result).toMatchObject({ whole: NAMES, unchecked: 3, failures: [] });
  expect(result.warnings).toEqual([expect.stringMatching(`${cause}.*no list of checksums`)]);
  expect(readdirSync(join(result.cache, 'checksums'))).toEqual([]);
});

test.each([
  ['within a sum', 10],
  ['within a name', 70],
  ['between two lines', 0],
])('a list that is cut %s loses no day, and is neither kept nor trusted in the cache', async (_, extra) => {
  const list = files.get(LIST);
  const short = list.subarray(0, list.indexOf('\n') + 1 + extra);
  files.set(LIST, short);
  const first = await fill();
  expect(first).toMatchObject({
    whole: NAMES,
    unchecked: 2,
    absent: [],
  });
  expect(first.warnings.filter((line) => !line.includes('not the published one'))).toEqual([
    expect.stringMatching(/cut short|lacks 2/),
  ]);
  const kept = join(first.cache, CHECKSUM_LIST.place);
  expect(existsSync(kept)).toBe(false);

  files.set(LIST, list);
  mkdirSync(dirname(kept), { recursive: true });
  writeFileSync(kept, short);
  expect(await fill({ cache: first.cache })).toMatchObject({ cached: 3, unchecked: 0, warnings: [] });
  expect(readFileSync(kept)).toEqual(list);
});

test.each([
  ['no length', (response, rest) => unframed(rest.subarray(0, 10_000))(response)],
  ['chunks', cutChunks('keep-alive')],
  ['chunks, on a connection that was to close', cutChunks('close')],
  ['no length, and is whole', (response, rest) => unframed(rest)(response)],
])('a file without a checksum is completed if its reply has %s', async (_, mishap) => {
  files.delete(LIST);
  mishaps.push(mishap);
  expect(await fill()).toMatchObject({ whole: NAMES, failures: [] });
  expect(ranges).toHaveLength(2);
});

test('from a server with neither lengths nor ranges, only a file that comes twice to its line end is kept', async () => {
  const [log] = NAMED_FILES.manoeuvres;
  const text = Buffer.from('one\ntwo\nthree\n');
  const from = async (...lengths: number[]) => {
    files.set(`/${log.path}`, (response) => unframed(text.subarray(0, lengths.shift()))(response));
    const { cache, failures } = await fill({ named: [log], days: [] });
    return existsSync(join(cache, log.place)) ? readFileSync(join(cache, log.place)) : failures[0];
  };
  expect(await from(6, 6, 6, 6)).toContain('cut short');
  expect(await from(8, 4, 8, 4)).toContain('cut short');
  expect(await from(4, 14, 14, 14)).toEqual(text);
});

test('a file that comes twice with another sum is kept aside, and serves once that sum is accepted', async () => {
  const [model] = NAMED_FILES.lp165p;
  const other = Buffer.from('another copy\n');
  let requests = 0;
  files.set(`/${model.path}`, (response) => response.end(other, () => requests++));
  const cache = scratch('other');
  const download = (...more) =>
    ebbflow('download', 'lp165p', '--mirror', mirror, '--cache', cache, '--retries', '0', ...more);

  const first = await download();
  const [, aside, flag, sum] = /kept aside as (\S+);.* with (--accept) (\w+)/.exec(first.stderr);
  expect([first.status, requests, sum, readFileSync(aside)]).toEqual([1, 2, sumOf(other), other]);
  expect(existsSync(join(cache, model.place))).toBe(false);

  const accepted = await download(flag, sum.toUpperCase());
  expect([accepted.status, accepted.stderr]).toEqual([0, expect.stringContaining('taken on your word')]);
  expect([readFileSync(join(cache, model.place)), existsSync(aside)]).toEqual([other, false]);
  expect(await fill({ cache, named: [model], days: [] })).toMatchObject({ cached: 1, warnings: [] });
  expect(requests).toBe(2);
});

test('other copies do not stop the rest, and a wrong sum to accept takes none of them', async () => {
  const named = [...NAMED_FILES.de421, ...NAMED_FILES.ldem_4];
  for (const { path } of named) files.set(`/${path}`, Buffer.from(path));
  const { failures, whole } = await fill({ named, accept: [sumOf('something else')] });
  expect(failures).toEqual(named.map(({ path }) => expect.stringContaining(`--accept ${sumOf(path)}`)));
  expect(whole).toEqual(NAMES);
});

test('a day that the list has wrong, and a list that is not the pinned one, are no dead end', async () => {
  const list = files
    .get(LIST)
    .toString()
    .replace(/^\w{32}/, '0'.repeat(32));
  files.set(LIST, Buffer.from(list));
  const { cache, failures, warnings, whole } = await fill();
  const sums = [sumOf(content[NAMES[0]], 'md5'), sumOf(list)];
  expect([whole, failures]).toEqual([NAMES.slice(1), [expect.stringContaining(`--accept ${sums[0]}`)]]);
  expect(warnings.join()).toMatch(new RegExp(`days are checked against this copy.*--accept ${sums[1]}`));
  expect(await fill({ cache, accept: sums })).toMatchObject({ whole: NAMES, failures: [] });
  expect(await fill({ cache })).toMatchObject({ cached: 3, warnings: [] });
});

test("NAIF's de421.bsp is pinned by the sum that is on record for it", () => {
  const { origin, checksum } = NAMED_FILES.de421[1];
  expect([origin, checksum.hex]).toEqual([
    'https://naif.jpl.nasa.gov',
    '08b20db2ae22488650641c5a9033e5bfda4b1c4b440cfeaf20f621cfa18ecdb3',
  ]);
});

test("the real day's files have no checksum, but their absence is a failure", async () => {
  const { failures } = await fill({ named: NAMED_FILES['grace-day'], days: [] });
  expect(failures).toEqual(Array.from({ length: 3 }, () => expect.stringContaining('no such file')));
});
