import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { startServer, type TestServer } from '../support/server.ts';
import { describeShared, sharedPath } from '../support/shared.ts';
import { run, RUN_MILLIS } from './runner.ts';

describeShared('The definitions and searches of public projects', 'applications/replay.mjs', (runner) => {
  let server: TestServer;
  beforeAll(async () => {
    server = await startServer();
  });

  const projects = readdirSync(sharedPath('applications/projects')).map((file) => basename(file, '.json'));

  test.each(projects)(
    '%s',
    async (project) => {
      const { summary, report } = await run(runner, ['--url', server.url, '--project', project]);
      expect(summary, report).toMatch(/^[1-9]\d* passed, 0 failed$/);
    },
    RUN_MILLIS,
  );
});
