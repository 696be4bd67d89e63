import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { startServer, type TestServer } from '../support/server.ts';
import { describeShared, sharedPath } from '../support/shared.ts';
import { run, RUN_MILLIS } from './runner.ts';

const SKIPPED = readFileSync(new URL('applications.skip', import.meta.url), 'utf8')
  .split('\n')
  .filter((line) => line !== '' && !line.startsWith('#'));

describeShared('The definitions and searches of public projects', 'applications/replay.mjs', (runner) => {
  let server: TestServer;
  beforeAll(async () => {
    server = await startServer();
  });

  const projects = readdirSync(sharedPath('applications/projects')).map((file) => basename(file, '.json'));

  // This runner takes no skip file, so the cases that it reports are compared with the list.
  test.each(projects)(
    '%s',
    async (project) => {
      const { summary, report } = await run(runner, ['--url', server.url, '--project', project]);
      const failed = [...report.matchAll(/^FAIL (\S+):/gm)].map(([, id]) => id);
      const skipped = SKIPPED.filter((id) => id.startsWith(`${project}/`));
      expect(failed.sort(), report).toEqual(skipped.sort());
      expect(summary, report).toMatch(new RegExp(`^[1-9]\\d* passed, ${skipped.length} failed$`));
    },
    RUN_MILLIS,
  );
});
