import { once } from 'node:events';
import { KalendsError } from '../errors.ts';
import type { Log } from '../log.ts';
import { startEmbeddedMongo } from '../store/embedded/start.ts';
import { demoPages } from './demo-page.ts';

const HOST = '127.0.0.1';

export interface StartOptions {
  readonly port: number;
  /** Used only when there is no `mongodbUri`. */
  readonly dataDir: string;
  readonly mongodbUri: string | undefined;
  readonly reindexAllow: string | undefined;
  readonly secret: string | undefined;
  readonly demo: boolean;
  /** Left as it is stored when undefined. */
  readonly autoCreateIndex: boolean | undefined;
  readonly log: Log;
  /** Gives up a start that is under way. */
  readonly signal: AbortSignal;
}

export interface RunningKalends {
  readonly url: string;
  close(): Promise<void>;
}

/** Starts MongoDB, the engine and the HTTP server. Closing, or a failure halfway, undoes them in reverse. */
export async function startKalends(options: StartOptions): Promise<RunningKalends> {
  const { dataDir, autoCreateIndex, reindexAllow, secret, log, signal } = options;
  const closers: (() => Promise<void>)[] = [];
  const close = async (): Promise<void> => {
    const closeLast = closers.pop();
    if (closeLast) await closeLast().finally(close);
  };

  const startMongo = async (): Promise<string> => {
    // A failure to load is reported below, where the modules are needed.
    const onSpawn = (): void => void import('./server-modules.ts').catch(() => undefined);
    const mongo = await startEmbeddedMongo({ dataDir, log, onSpawn });
    closers.push(() => mongo.stop());
    return mongo.uri;
  };

  try {
    const uri = options.mongodbUri ?? (await unlessAborted(startMongo(), signal));
    const { openEngine, updateServerSettings, loadDemo, listen } = await import('./server-modules.ts');
    const engine = await unlessAborted(openEngine({ uri, log, reindexAllow, secret }), signal);
    closers.push(() => engine.close());
    if (autoCreateIndex !== undefined) await updateServerSettings(engine, { autoCreateIndex });
    if (options.demo) await loadDemo(engine, log, signal);
    signal.throwIfAborted();

    const pages = options.demo ? demoPages : undefined;
    const server = await listen(engine, { host: HOST, port: options.port, pages }).catch((error: unknown) => {
      throw explainListenFailure(error, options.port);
    });
    closers.push(() => server.close());
    // Tasks stop first, or a request that waits for one would hold up the end.
    closers.push(() => engine.tasks.stop());
    return { url: server.url, close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  await Promise.race([work, signal.aborted || once(signal, 'abort')]);
  signal.throwIfAborted();
  return work;
}

function explainListenFailure(error: unknown, port: number): unknown {
  const code = error instanceof Error && 'code' in error ? error.code : undefined;
  if (code !== 'EADDRINUSE' && code !== 'EACCES') return error;
  const problem = code === 'EADDRINUSE' ? 'is in use' : 'needs more privileges';
  return new KalendsError('UNAVAILABLE', `Port ${port} ${problem}.`, {
    hint: 'Choose another with --port, or a free one with --port 0.',
  });
}
