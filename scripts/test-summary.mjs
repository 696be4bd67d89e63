// Usage: node scripts/test-summary.mjs <vitest's JSON report> <vitest's exit code> [<report> <exit code>…]
// It names each failure again, since a reader of a long log may see only its end.
import { existsSync, readFileSync } from 'node:fs';
import process from 'node:process';

const firstLine = (text = '') => text.split('\n')[0];

function failuresIn({ name, status, message, assertionResults }) {
  const failed = assertionResults.filter((test) => test.status === 'failed');
  // A file that does not load has no failed test to its name.
  if (status === 'failed' && failed.length === 0) return [`${name}: ${firstLine(message)}`];
  return failed.map(
    ({ fullName, failureMessages }) => `${name} > ${fullName}: ${firstLine(failureMessages[0])}`,
  );
}

function readRun(reportFile, exitCode) {
  const files = existsSync(reportFile) ? JSON.parse(readFileSync(reportFile, 'utf8')).testResults : [];
  const statuses = files.flatMap((file) => file.assertionResults).map((test) => test.status);
  const failures = files.flatMap(failuresIn);
  if (failures.length === 0 && exitCode !== '0') failures.push(`outside any test, with status ${exitCode}`);
  return {
    passed: statuses.filter((status) => status === 'passed').length,
    skipped: statuses.filter((status) => status !== 'passed' && status !== 'failed').length,
    failures,
  };
}

const args = process.argv.slice(2);
const runs = [];
for (let at = 0; at < args.length; at += 2) runs.push(readRun(args[at], args[at + 1]));
const total = (outcome) => runs.reduce((sum, run) => sum + run[outcome], 0);
const failures = runs.flatMap((run) => run.failures);

for (const failure of failures) process.stdout.write(`FAIL ${failure}\n`);
if (total('skipped') > 0) process.stdout.write(`${total('skipped')} skipped\n`);
process.stdout.write(`${total('passed')} passed, ${failures.length} failed\n`);
process.exitCode = failures.length === 0 && runs.length > 0 && runs.every(({ passed }) => passed > 0) ? 0 : 1;
