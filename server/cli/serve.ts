import { once } from 'node:events';
import { Command, InvalidArgumentError } from 'commander';
import { createLog } from '../log.ts';
import { DEMO_PAGE_PATH } from './demo-page.ts';
import { tuneRuntime } from './runtime.ts';
import { stopSignal } from './signals.ts';
import { startKalends } from './start.ts';

interface ServeFlags {
  readonly port: number;
  readonly data: string;
  readonly demo?: boolean;
  readonly autoCreateIndex?: boolean;
}

const MAX_PORT = 65_535;

export function serveCommand(): Command {
  return new Command('serve')
    .description('Serve the GraphQL API on 127.0.0.1.')
    .option('--port <number>', 'the port to listen on; 0 picks a free one', parsePort, 4000)
    .option('--data <folder>', "the embedded MongoDB's folder", parseFolder, '.kalends')
    .option('--demo', 'load the sample indexes: flights, movies and earthquakes')
    .option('--auto-create-index', 'let a write create its index; the choice is stored')
    .option('--no-auto-create-index', 'refuse a write to a missing index; the choice is stored')
    .addHelpText('after', '\nSet MONGODB_URI to use a replica set of your own, and no data folder.')
    .action(serve);
}

async function serve(flags: ServeFlags): Promise<void> {
  tuneRuntime();
  const signal = stopSignal();
  try {
    const kalends = await startKalends({
      port: flags.port,
      dataDir: flags.data,
      mongodbUri: process.env.MONGODB_URI || undefined,
      reindexAllow: process.env.KALENDS_REINDEX_ALLOW,
      secret: process.env.KALENDS_SECRET || undefined,
      demo: flags.demo ?? false,
      autoCreateIndex: flags.autoCreateIndex,
      log: createLog(),
      signal,
    });
    process.stdout.write(`Kalends is ready at ${kalends.url}/graphql\n`);
    if (flags.demo) process.stdout.write(`The example page is at ${kalends.url}${DEMO_PAGE_PATH}\n`);
    if (!signal.aborted) await once(signal, 'abort');
    await kalends.close();
  } catch (error) {
    if (error !== signal.reason) throw error;
    // A download or a connection attempt that was abandoned would keep the process alive.
    process.exit();
  }
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= MAX_PORT) return Number(text);
  throw new InvalidArgumentError(`A port is a whole number from 0 to ${MAX_PORT}.`);
}

function parseFolder(text: string): string {
  // Commander would take the next flag for the missing value.
  if (text !== '' && !text.startsWith('--')) return text;
  throw new InvalidArgumentError('Name a folder.');
}
