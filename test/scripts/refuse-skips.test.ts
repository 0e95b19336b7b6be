import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { NEEDS_SHARED } from '../../scripts/shared-folder.js';
import { scratchFolder } from '../support/command.js';
import { skipUnless } from '../support/shared.js';

const scratch = scratchFolder();
const [PRESENT, ABSENT] = [scratch(), scratch('absent')];
const PASSED = { fullName: 'adds', status: 'passed', meta: {} };

/** As the report has a test that the tests' own helper has skipped. */
function skipped(fullName: string, reason: string) {
  const context = { task: { meta: {} }, skip: () => undefined };
  skipUnless(context, false, reason);
  return { fullName, status: 'skipped', meta: context.task.meta };
}

const reportOf = (tests: object[], success = true) => ({
  success,
  testResults: [{ assertionResults: tests }],
});

function judge(sharedFolder: string, ...reports: object[]) {
  const paths = reports.map((report, i) => {
    writeFileSync(scratch(`${i}.json`), JSON.stringify(report));
    return scratch(`${i}.json`);
  });
  const { status, stdout, stderr } = spawnSync(process.execPath, ['scripts/refuse-skips.js', ...paths], {
    encoding: 'utf8',
    env: { ...process.env, EBBFLOW_SHARED: sharedFolder },
  });
  expect(stderr).toBe('');
  return { status, stdout };
}

test('the tests of both tiers are counted together', () => {
  expect(judge(PRESENT, reportOf([PASSED]), reportOf([PASSED, PASSED]))).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^3 passed, 0 failed, 0 skipped/),
  });
});

test('a test that needs ../shared may be skipped only where there is none, and is named', () => {
  const reports = [reportOf([PASSED]), reportOf([skipped('meets GROOPS', NEEDS_SHARED)])];
  expect(judge(ABSENT, ...reports)).toEqual({
    status: 0,
    stdout: expect.stringContaining(`There is no ${ABSENT}, so these tests could not run:\n  meets GROOPS\n`),
  });
  expect(judge(PRESENT, ...reports)).toEqual({
    status: 1,
    stdout: expect.stringContaining('must not be skipped: meets GROOPS'),
  });
});

test.each([
  ['needs Chromium', skipped('draws', 'needs Chromium')],
  ['no reason given', { fullName: 'draws', status: 'todo', meta: {} }],
])('another skip (%s) fails without ../shared too', (reason, other) => {
  expect(judge(ABSENT, reportOf([PASSED, other]), reportOf([PASSED]))).toEqual({
    status: 1,
    stdout: expect.stringContaining(`must not be skipped: draws (${reason})`),
  });
});

test.each([
  ['a failed test', [reportOf([PASSED]), reportOf([{ ...PASSED, status: 'failed' }], false)]],
  ['a file that did not load', [reportOf([PASSED]), reportOf([PASSED], false)]],
  ['a tier without tests', [reportOf([PASSED]), reportOf([])]],
  ['no report', []],
])('%s fails the check', (_, reports) => {
  expect(judge(ABSENT, ...reports).status).toBe(1);
});
