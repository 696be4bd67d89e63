import { availableParallelism } from 'node:os';
import { defineConfig, type Plugin } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** Elections, sharded clusters, killed processes, small heaps, package installs and browsers. */
const SYSTEM = ['test/**/*.system.test.ts'];

/** These need no MongoDB, so a run of them alone starts none. */
const PURE = [
  'test/{bench,common,dates,json,mapping,query,script,scripts,search,segment,text}/**/*.test.ts',
  'test/bson/{converter,indexing}.test.ts',
  'test/docs/references.test.ts',
  'test/files/{datasets,exports,inference,saved-forms}.test.ts',
  'test/graphql/{schema,variables,typed/names}.test.ts',
  'test/rest/dsl.test.ts',
  'test/sdk/{bundle,undefined-keys}.test.ts',
];

const globalSetup = 'test/support/global-setup.ts';

/** Vitest 4.1 fails on a stack trace through cached modules of the global set-up, so those stay uncached. */
const uncachedGlobalSetup: Plugin = {
  name: 'uncached-global-setup',
  configureVitest(vitest) {
    vitest.experimental_defineCacheKeyGenerator(({ environment }) => environment.name !== '__vitest__' && '');
  },
};

/** Without the times of an earlier run, Vitest starts the largest files first. These are small, and slow. */
const SLOWEST =
  /(smoke|conformance|routers|migration\/faults|examples)\.system|search\/model\.test|test\/cli\//;

class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ moduleId }: TestSpecification) => (SLOWEST.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((left, right) => rank(left) - rank(right));
  }
}

export default defineConfig({
  plugins: [uncachedGlobalSetup],
  cacheDir: '.cache/vite',
  // Vite would pick graphql's ES modules, while Yoga, which Node loads, has its CommonJS ones.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    // A worker loads the server once for all its files. Loading it takes longer than most files' tests.
    isolate: false,
    setupFiles: 'test/support/file-setup.ts',
    experimental: { fsModuleCache: true, fsModuleCachePath: '.cache/vitest' },
    // With a larger young generation, a worker spends less of its time collecting garbage.
    execArgv: ['--max-semi-space-size=64'],
    // Tests spend much of their time waiting for MongoDB, so one worker a core would leave cores idle.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
    sequence: { sequencer: SlowestFirst },
    // The time-outs only catch hangs. They are long because a busy machine is no failure.
    testTimeout: 120_000,
    hookTimeout: 180_000,
    teardownTimeout: 90_000,
    expect: { poll: { timeout: 60_000 } },
    projects: [
      { extends: true, test: { name: 'pure', include: PURE, exclude: SYSTEM } },
      {
        extends: true,
        test: { name: 'mongo', include: ['test/**/*.test.ts'], exclude: [...PURE, ...SYSTEM], globalSetup },
      },
      { extends: true, test: { name: 'system', include: SYSTEM, globalSetup } },
    ],
  },
});
