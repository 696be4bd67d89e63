import { attempt, isFailure, orThrow } from '../common/errors.ts';
import { type LimitOptions, resolveLimits } from '../common/limits.ts';
import { Database, type DatabaseOptions, passwordIn } from '../store/database.ts';
import { describeConnectionFailure } from '../store/failures.ts';
import type { ReadControl } from '../store/read-control.ts';
import { prepareDatabase } from '../store/setup.ts';
import { installEnvironmentKey } from './access/environment-key.ts';
import { Load } from './admission.ts';
import { Background } from './background.ts';
import { CatalogCache } from './catalog/cache.ts';
import { finishInterruptedChanges } from './catalog/leftovers.ts';
import { Subscriptions } from './changes/subscriptions.ts';
import { SharedGets } from './documents/shared-gets.ts';
import type { Engine } from './engine.ts';
import { Following, type FollowOptions } from './follow/following.ts';
import { Freshness } from './fresh/freshness.ts';
import { migrate, type MigrationOptions } from './migration/migrate.ts';
import { removeBatch } from './retention/remove.ts';
import { Sweeper } from './retention/sweeper.ts';
import { LongSearches } from './search/long-searches.ts';
import { SlowQueries } from './search/slow-queries.ts';
import { Maintenance } from './segments/maintenance.ts';
import { SegmentViews } from './segments/views.ts';
import { executeTask } from './tasks/execute.ts';
import { AllowList } from './tasks/remote/allow-list.ts';
import { Secrets } from './tasks/remote/secrets.ts';
import { TaskRunner } from './tasks/runner.ts';
import { Writer } from './writes/writer.ts';

export interface EngineOptions extends DatabaseOptions, FollowOptions {
  /** The `host:port` patterns that a reindex may read from, with commas between. None by default. */
  readonly reindexAllow?: string;
  /** Encrypts the credentials that tasks keep. By default the password in the URI does. */
  readonly encryptionKey?: string;
  /** `KALENDS_API_KEY`: the secret of an admin key, which holds on every server of the database. */
  readonly apiKey?: string;
  readonly limits?: LimitOptions;
  /** In bytes: how much of the segments the server keeps decoded in memory. */
  readonly cacheSize?: number;
  /** In milliseconds. A search that takes this long is logged. By default none is. */
  readonly slowQueryThreshold?: number;
  /** In milliseconds: how long a search waits for a rebuild before it is refused. Ten seconds by default. */
  readonly maxRebuildWait?: number;
  /** In milliseconds: the pause between two sweeps for expired documents. Five seconds by default. */
  readonly sweepPause?: number;
  readonly migration?: MigrationOptions;
}

/** Connects to MongoDB, brings the database up to date, and starts the background work. */
export async function openEngine(options: EngineOptions): Promise<Engine> {
  const limits = resolveLimits(options.limits);
  const allowList = new AllowList(options.reindexAllow);
  const database = await Database.connect(options);
  const following = attempt(() => new Following(options));
  if (isFailure(following)) await database.close();
  const engine = createServices({ database, limits, allowList, following: orThrow(following) }, options);
  try {
    await prepareDatabase(engine.database);
    await migrate(engine, options.migration);
    await engine.catalog.current();
    if (options.apiKey !== undefined) await installEnvironmentKey(engine, options.apiKey);
  } catch (error) {
    await engine.close();
    throw describeConnectionFailure(error);
  }
  engine.background.run('tidy up after a crash', () => finishInterruptedChanges(engine));
  engine.tasks.start();
  engine.maintenance.start();
  engine.sweeper.start(options.sweepPause);
  return engine;
}

function createServices(
  { database, limits, allowList, following }: Pick<Engine, 'database' | 'limits' | 'allowList' | 'following'>,
  options: EngineOptions,
): Engine {
  const { log } = options;
  const background = new Background(log);
  const secrets = new Secrets(options.encryptionKey ?? passwordIn(options.uri));
  const catalog = new CatalogCache(database);
  const segments = new SegmentViews(options.cacheSize);
  const maintenance = new Maintenance({ database, catalog, segments }, log, options.maxRebuildWait);
  const writer = new Writer({ database, catalog, segments, maintenance, limits });
  const sweeper = new Sweeper({ database, catalog }, log, (index, now) =>
    removeBatch({ database, catalog, segments, writer, limits }, index, now),
  );
  const searches = new Map<string, ReadControl>();
  const longSearches = new LongSearches(database, searches);
  const forTasks = {
    database,
    catalog,
    writer,
    segments,
    maintenance,
    allowList,
    secrets,
    following,
    background,
    limits,
    log,
  };
  // A task may start another, so it is given its own runner.
  const tasks: TaskRunner = new TaskRunner(database, log, (claim) =>
    executeTask({ tasks, ...forTasks }, claim),
  );
  const freshness = new Freshness(forTasks);
  return {
    ...forTasks,
    freshness,
    tasks,
    gets: new SharedGets({ database, catalog }),
    searches,
    longSearches,
    sweeper,
    slowQueries: new SlowQueries(options.slowQueryThreshold),
    subscriptions: new Subscriptions(database),
    load: new Load(limits),
    async close() {
      await Promise.all([tasks.stop(), sweeper.stop(), maintenance.stop()]);
      longSearches.stop();
      freshness.stop();
      background.stop();
      await Promise.all([database.close(), following.source.close()]);
    },
  };
}
