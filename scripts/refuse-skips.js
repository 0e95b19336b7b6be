// Reads Vitest's JSON reports, and fails unless every test ran and passed.
// Only where there is no ../shared may the tests that need it be skipped.
import { existsSync, readFileSync } from 'node:fs';
import { NEEDS_SHARED, sharedFolder } from './shared-folder.js';

const reports = process.argv.slice(2).map((path) => JSON.parse(readFileSync(path, 'utf8')));
const testsOf = ({ testResults }) => testResults.flatMap((file) => file.assertionResults);
const tests = reports.flatMap(testsOf);
const count = (wanted) => tests.filter(({ status }) => status === wanted).length;
const skipped = tests.filter(({ status }) => status !== 'passed' && status !== 'failed');
const isExcused = ({ meta }) => meta.skipReason === NEEDS_SHARED && !existsSync(sharedFolder);
const excused = skipped.filter(isExcused);
const refused = skipped.filter((test) => !isExcused(test));

if (excused.length > 0) console.log(`There is no ${sharedFolder}, so these tests could not run:`);
for (const { fullName } of excused) console.log(`  ${fullName}`);
for (const { fullName, meta } of refused)
  console.log(`must not be skipped: ${fullName} (${meta.skipReason ?? 'no reason given'})`);
console.log(
  `${count('passed')} passed, ${count('failed')} failed, ${excused.length} skipped for want of ../shared, ${refused.length} skipped otherwise`,
);

// A file that fails as it is loaded has no failed test: only `success` shows it.
const ranWell = reports.length > 0 && reports.every((report) => report.success && testsOf(report).length > 0);
process.exitCode = ranWell && count('failed') === 0 && refused.length === 0 ? 0 : 1;
