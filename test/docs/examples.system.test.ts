import { beforeAll, describe, expect, test, vi } from 'vitest';
import { type Client, createClient } from '../../sdk/index.ts';
import { freshDatabaseUri, serve } from '../support/process.ts';
import { type Block, PAGES, REACT_GUIDE, TUTORIAL } from './pages.ts';
import { askGraphql, createProject } from './project.ts';
import { followProducts, resetSamples } from './samples.ts';

/** The tutorial and the React guide have their own tests. The pages about the code show server code, which is no example for users. */
const MANUAL = PAGES.filter(
  ({ path }) => ![TUTORIAL, REACT_GUIDE, 'CONTRIBUTING.md', 'docs/architecture.md'].includes(path),
);

let url: string;
let client: Client;
let project: ReturnType<typeof createProject>;

async function runTypeScript(block: Block) {
  const { failure, stdout } = await project.run(block);
  expect(failure).toBeUndefined();
  const promised = [...block.code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => line);
  expect(stdout.split('\n')).toEqual(expect.arrayContaining(promised));
}

async function runGraphql(block: Block) {
  expect(await askGraphql(url, block)).toEqual({ data: expect.any(Object) });
}

beforeAll(async () => {
  ({ url } = await serve(['--demo'], {
    MONGODB_URI: freshDatabaseUri(),
    KALENDS_REINDEX_ALLOW: '127.0.0.1:*',
    KALENDS_FOLLOW_ALLOW: 'shop.*',
  }));
  client = createClient({ url });
  const blocks = MANUAL.flatMap((page) => page.blocks).filter(({ language }) => language === 'ts');
  project = createProject(url, blocks);
});

test('the TypeScript examples compile against the built SDK and generated types', async () => {
  expect((await project.buildSdk()).failure).toBeUndefined();
  expect((await project.generateTypes()).failure).toBeUndefined();
  expect((await project.compile()).failure).toBeUndefined();
});

/** The first key closes the server for good, so the page about keys comes last. */
const isAboutKeys = (path: string) => path.endsWith('access.md');

async function makeFirstKey() {
  const { secret: apiKey } = await client.createApiKey({ name: 'admin', admin: ['*'] });
  client = client.with({ apiKey });
  vi.stubEnv('KALENDS_API_KEY', apiKey);
}

// The examples of a page run in order, as a reader would try them.
for (const { path, blocks } of MANUAL.toSorted(
  (left, right) => +isAboutKeys(left.path) - +isAboutKeys(right.path),
)) {
  const examples = blocks.filter(({ language }) => language === 'ts' || language === 'graphql');
  if (examples.length === 0) continue;

  describe(path, () => {
    beforeAll(() => resetSamples(client));
    if (blocks.some(({ code }) => code.includes('--follow shop.products')))
      beforeAll(() => followProducts(client));
    if (isAboutKeys(path)) beforeAll(makeFirstKey);

    test.for(examples)('the $language at line $line runs', async (block) => {
      const earlier = new Set((await client.tasks.list()).map(({ id }) => id));
      await (block.language === 'ts' ? runTypeScript(block) : runGraphql(block));

      // GraphQL returns a task that fails. Only an example that catches a TaskError means to have one.
      // A follower runs until it is stopped.
      const started = (await client.tasks.list()).filter(
        ({ id, kind }) => !earlier.has(id) && kind !== 'FOLLOW_COLLECTION',
      );
      expect(started.filter(({ status }) => status !== 'SUCCEEDED')).toHaveLength(
        block.code.includes('TaskError') ? 1 : 0,
      );
    });
  });
}
