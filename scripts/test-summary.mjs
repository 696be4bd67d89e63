// Usage: node scripts/test-summary.mjs <vitest's JSON report> <vitest's exit code>
import { existsSync, readFileSync } from 'node:fs';
import process from 'node:process';

const [reportFile, exitCode] = process.argv.slice(2);
const files = existsSync(reportFile) ? JSON.parse(readFileSync(reportFile, 'utf8')).testResults : [];
const tests = files.flatMap((file) => file.assertionResults);
const count = (list, status) => list.filter((item) => item.status === status).length;

const passed = count(tests, 'passed');
const skipped = tests.length - passed - count(tests, 'failed');
// A file that does not load has no failed test to its name, and nor has an unhandled error.
const brokenFiles = files.filter(
  (file) => file.status === 'failed' && !count(file.assertionResults, 'failed'),
);
const failed = count(tests, 'failed') + brokenFiles.length || (exitCode === '0' ? 0 : 1);

if (skipped > 0) process.stdout.write(`${skipped} skipped\n`);
process.stdout.write(`${passed} passed, ${failed} failed\n`);
process.exitCode = failed === 0 && passed > 0 ? 0 : 1;
