import { test } from 'vitest';
import { inboxRuns } from './inbox-runs.js';

const { expectSameHoweverSent } = inboxRuns();

test('any batch size, speed, thread count and interleaving gives the same flags, arcs and iterative solution', () =>
  expectSameHoweverSent('iterative'));
