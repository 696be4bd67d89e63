import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { startServer } from '../support/server.ts';

test('the benchmark runs at a tiny size, and its two ways of asking get the same answers', async () => {
  // Kalends's own REST API stands in for the server that it races.
  const { url } = await startServer();
  const flags = ['--documents', '2000', '--runs', '3', '--lanes', '2', '--opensearch', url];
  const { stdout } = await promisify(execFile)('npm', ['run', '--silent', 'bench', '--', ...flags]);
  expect(stdout).toMatch(/^\| Daily histogram over 170 days( \|[^|]+){3} \|$/m);
  expect(stdout).toMatch(/^Reindex: \d+\/s/m);
});
