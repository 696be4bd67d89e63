import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/process.ts';

const SCRIPTS = join(import.meta.dirname, '../../scripts');

function put(file: string, content: unknown, mode?: number) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content), { mode });
}

test.each([
  { state: 'nothing is installed', version: undefined, present: false, installs: true },
  { state: 'a version differs from the lock file', version: '1.0.0', present: true, installs: true },
  { state: "a package's folder is gone", version: '2.0.0', present: false, installs: true },
  { state: 'all is as locked', version: '2.0.0', present: true, installs: false },
])('when $state, the set-up installs: $installs', ({ version, present, installs }) => {
  const root = temporaryFolder();
  cpSync(join(SCRIPTS, 'setup.mjs'), join(root, 'scripts/setup.mjs'));
  put(join(root, 'bin/npm'), '#!/bin/sh\n: > installed\n', 0o755);
  put(join(root, 'package-lock.json'), {
    packages: { '': {}, 'node_modules/a': { version: '2.0.0' }, 'node_modules/b': { optional: true } },
  });
  if (version)
    put(join(root, 'node_modules/.package-lock.json'), { packages: { 'node_modules/a': { version } } });
  if (present) mkdirSync(join(root, 'node_modules/a'));

  const { status } = spawnSync(process.execPath, [join(root, 'scripts/setup.mjs')], {
    env: { PATH: join(root, 'bin') },
  });
  expect([status, existsSync(join(root, 'installed'))]).toEqual([0, installs]);
});

const file = (status: string, ...tests: string[]) => ({
  name: 'a.test.ts',
  status,
  message: 'No such module',
  assertionResults: tests.map((status) => ({
    status,
    fullName: 'sums',
    failureMessages: ['Not 2\n  at line 1'],
  })),
});

const FAILED_TEST = 'FAIL a.test.ts > sums: Not 2\n';
const BROKEN_FILE = 'FAIL a.test.ts: No such module\n';
const OUTSIDE = 'FAIL outside any test, with status 1\n';

test.each([
  {
    run: 'a good run',
    files: [file('passed', 'passed', 'skipped')],
    exit: 0,
    line: '1 skipped\n1 passed, 0 failed',
    status: 0,
  },
  {
    run: 'failed tests',
    files: [file('failed', 'passed', 'failed', 'failed')],
    exit: 1,
    line: `${FAILED_TEST.repeat(2)}1 passed, 2 failed`,
    status: 1,
  },
  {
    run: 'files that do not load',
    files: [file('failed'), file('failed')],
    exit: 1,
    line: `${BROKEN_FILE.repeat(2)}0 passed, 2 failed`,
    status: 1,
  },
  {
    run: 'an unhandled error',
    files: [file('passed', 'passed')],
    exit: 1,
    line: `${OUTSIDE}1 passed, 1 failed`,
    status: 1,
  },
  { run: 'no tests', files: [], exit: 0, line: '0 passed, 0 failed', status: 1 },
])('the closing line of $run', ({ files, exit, line, status }) => {
  const report = join(temporaryFolder(), 'report.json');
  put(report, { testResults: files });
  const summary = spawnSync(process.execPath, [join(SCRIPTS, 'test-summary.mjs'), report, String(exit)]);
  expect([String(summary.stdout), summary.status]).toEqual([`${line}\n`, status]);
});

test.each([
  { second: 'passes', files: [file('passed', 'passed')], exit: 0, line: '3 passed, 0 failed', status: 0 },
  {
    second: 'fails',
    files: [file('failed', 'failed')],
    exit: 1,
    line: `${FAILED_TEST}2 passed, 1 failed`,
    status: 1,
  },
  { second: 'leaves no report', files: undefined, exit: 1, line: `${OUTSIDE}2 passed, 1 failed`, status: 1 },
  { second: 'finds no tests', files: [], exit: 0, line: '2 passed, 0 failed', status: 1 },
])('the closing line of a good run and one that $second', ({ files, exit, line, status }) => {
  const folder = temporaryFolder();
  put(join(folder, 'first.json'), { testResults: [file('passed', 'passed', 'passed')] });
  if (files) put(join(folder, 'second.json'), { testResults: files });
  const args = [join(SCRIPTS, 'test-summary.mjs'), 'first.json', '0', 'second.json', String(exit)];
  const summary = spawnSync(process.execPath, args, { cwd: folder });
  expect([String(summary.stdout), summary.status]).toEqual([`${line}\n`, status]);
});
