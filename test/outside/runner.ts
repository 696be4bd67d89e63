import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect } from 'vitest';

/** Long, because a group creates hundreds of indexes, and the machine may be busy. */
export const RUN_MILLIS = 600_000;

/** Runs one of the outside runners. Its summary is the last line that it prints. */
export async function run(script: string, args: string[]) {
  const child = spawn(process.execPath, [script, ...args], { timeout: RUN_MILLIS });
  const [report, errors, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'exit'),
  ]);
  return { summary: report.trimEnd().split('\n').at(-1), report: report + errors, code };
}

/** Fails with the runner's report unless it ran cases and all of those passed. */
export async function expectAllPassed(script: string, args: string[]) {
  const { summary, report, code } = await run(script, args);
  expect(summary, report).toMatch(/^[1-9]\d* passed, 0 failed, \d+ skipped$/);
  expect(code).toBe(0);
}
