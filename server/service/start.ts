// Starts one server, for `kalends serve` and for `createServer`. settings.ts lists the settings, values.ts checks
// each value, and configure.ts makes a `Config` of them. public.ts has the types that the package exports.
import { once } from 'node:events';
import type { Engine, RequestContext } from '../engine/engine.ts';
import type { Follower } from '../engine/follow/followers.ts';
import type { ProgressDisplay } from '../engine/migration/progress.ts';
import type { Pages } from '../http/pages.ts';
import type { Log } from '../log/log.ts';
import { startEmbeddedMongo } from '../mongod/start.ts';
import type { Config } from './configure.ts';
import type { KalendsServer } from './public.ts';

export interface ServiceOptions {
  readonly log: Log;
  /** Gives up a start that is under way. */
  readonly signal?: AbortSignal;
  readonly pages?: Pages;
  /** Shows a migration's progress, in the place of the log. */
  readonly display?: () => ProgressDisplay;
  /** Runs before any request is answered. */
  readonly prepare?: (context: RequestContext) => Promise<void>;
  /** Is told of the followers that the setting `follow` names, once they have started. */
  readonly onFollowing?: (context: RequestContext, followers: readonly Follower[]) => void;
}

/** Starts MongoDB, the engine and the HTTP handler. Closing, or a failure halfway, undoes them in reverse. */
export async function startService(config: Config, options: ServiceOptions): Promise<KalendsServer> {
  const { log, signal = new AbortController().signal, pages, display, prepare } = options;
  const { data, mongod, mongodSource, autoCreateIndex } = config;
  const closers = [(): Promise<void> => new Promise((resolve) => log.flush(() => resolve()))];
  const closeAll = async (): Promise<void> => {
    const closeLast = closers.pop();
    if (!closeLast) return;
    try {
      await closeLast();
    } finally {
      await closeAll();
    }
  };

  const startMongo = async (): Promise<string> => {
    // A failure to load is reported below, where the modules are needed.
    const onSpawn = (): void => void import('./modules.ts').catch(() => undefined);
    const choice = { path: mongod, source: mongodSource };
    const mongo = await startEmbeddedMongo({ dataDir: data, choice, log, onSpawn });
    closers.push(() => mongo.stop());
    return mongo.uri;
  };

  try {
    const uri = config.mongodbUri ?? (await unlessAborted(startMongo(), signal));
    const { openEngine, serverContext, updateServerSettings, startFollowers, HttpServer } =
      await import('./modules.ts');
    const engineOptions = { ...config, uri, log, reindexAllow: config.reindexAllow?.join() };
    const onStart = (): ProgressDisplay | undefined => {
      // A migration stops at the signal by itself, and needs MongoDB until it has.
      closers.push(() => opening.then(ignore, ignore));
      return display?.();
    };
    const opening: Promise<Engine> = openEngine({ ...engineOptions, migration: { signal, onStart } });
    const engine = await unlessAborted(opening, signal);
    closers.push(() => engine.close());
    if (autoCreateIndex !== undefined) await updateServerSettings(serverContext(engine), { autoCreateIndex });
    await prepare?.(serverContext(engine));
    if (config.follow) {
      const context = serverContext(engine);
      const followers = await unlessAborted(startFollowers(context, config.follow), signal);
      options.onFollowing?.(context, followers);
    }
    signal.throwIfAborted();

    const http = new HttpServer(engine, { ...config, pages });
    closers.push(() => http.close());
    let closing: Promise<void> | undefined;
    return {
      listen: () => http.listen(),
      handler: http.handler,
      upgrade: http.upgrade,
      close: () => (closing ??= closeAll()),
    };
  } catch (error) {
    await closeAll();
    throw error;
  }
}

const ignore = (): void => undefined;

async function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  await Promise.race([work, signal.aborted || once(signal, 'abort')]);
  signal.throwIfAborted();
  return work;
}
