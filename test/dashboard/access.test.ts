import { expect, test } from 'vitest';
import { accessFor, acceptsToken, isOwnRequest } from '#dist/base/access.js';

test('loopback needs no token', () => {
  for (const address of ['127.0.0.1', '::1']) expect(acceptsToken(accessFor(address), null)).toBe(true);
});

test.each([undefined, ''])('any other address gets a token of its own when %j is given', (given) => {
  const access = accessFor('0.0.0.0', given);
  expect(access.token).toMatch(/^[\w-]{24}$/);
  expect(access.token).not.toBe(accessFor('0.0.0.0').token);
  expect([access.token!, 'wrong', '', null].map((offered) => acceptsToken(access, offered))).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test.each([
  ['127.0.0.1', { host: 'localhost:9000', origin: 'http://localhost:9000' }, true],
  ['::1', { host: '[::1]:9000' }, true],
  ['127.0.0.1', {}, false],
  ['127.0.0.1', { host: '127.example.org' }, false],
  ['127.0.0.1', { host: 'localhost:9000', origin: 'http://localhost:9001' }, false],
  ['127.0.0.1', { host: 'localhost:9000', origin: 'null' }, false],
  ['0.0.0.0', { host: 'lab.example:9000', origin: 'http://lab.example:9000' }, true],
  ['0.0.0.0', { host: 'lab.example:9000', origin: 'http://other.example:9000' }, false],
])('on %s, %j counts as its own request: %s', (address, headers, own) => {
  expect(isOwnRequest(accessFor(address), headers)).toBe(own);
});
