import { beforeAll, test } from 'vitest';
import { startServer, type TestServer } from '../support/server.ts';
import { describeShared } from '../support/shared.ts';
import { expectAllPassed, RUN_MILLIS } from './runner.ts';

const SKIPPED = 'test/outside/oracle.skip';

const KINDS = [
  // One kind a line.
  'analysis',
  'analytics',
  'date-math',
  'date-parsing',
  'date-rendering',
  'filters',
  'ranking',
  'scripts',
  'search',
  'structures',
];

describeShared("OpenSearch's recorded answers", 'oracle/replay.mjs', (runner) => {
  let server: TestServer;
  beforeAll(async () => {
    server = await startServer();
  });

  test.each(KINDS)(
    '%s',
    (kind) => expectAllPassed(runner, ['--url', server.url, '--skip-file', SKIPPED, '--kind', kind]),
    RUN_MILLIS,
  );
});
