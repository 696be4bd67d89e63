import { once } from 'node:events';
import { Command } from 'commander';
import type { RequestContext } from '../engine/engine.ts';
import type { Follower } from '../engine/follow/followers.ts';
import { createLog } from '../log/log.ts';
import { startService } from '../service/start.ts';
import { DEMO_PAGE_PATH, demoPages } from './demo-page.ts';
import { migrationBar } from './migration-bar.ts';
import { tuneRuntime } from './runtime.ts';
import { addSettingFlags, configFrom } from './serve-config.ts';
import { stopSignal } from './signals.ts';

export function serveCommand(): Command {
  const command = new Command('serve')
    .description('Serve the GraphQL and REST APIs.')
    .option('--demo', 'Loads the sample indexes: flights, movies and earthquakes.');
  return addSettingFlags(command).action(serve);
}

async function serve({ demo, ...flags }: { readonly demo?: boolean }): Promise<void> {
  const { config, unknownVariables } = configFrom(flags, process.env);
  tuneRuntime();
  // Keeps serving if the reader of the log goes away.
  process.stderr.on('error', () => undefined);
  const log = createLog(config.logLevel, { format: config.logFormat });
  for (const variable of unknownVariables)
    log.warn({ variable }, 'Kalends has no such variable, and ignores it');

  const signal = stopSignal(log);
  const loadDemo = async (context: RequestContext): Promise<void> =>
    (await import('./demo.ts')).loadDemo(context, log, signal);
  try {
    const samples = demo ? { pages: demoPages, prepare: loadDemo } : {};
    const display = process.stderr.isTTY && config.logFormat !== 'json' ? migrationBar : undefined;
    let announce: ((url: string) => void) | undefined;
    const onFollowing = (context: RequestContext, followers: readonly Follower[]): void => {
      announce = (url): void =>
        context.background.run('show the progress of a first copy', async () => {
          const { announceFollowers } = await import('./followers/first-copies.ts');
          await announceFollowers(context, followers, { url, signal, showsBar: display !== undefined });
        });
    };
    const server = await startService(config, { log, signal, display, onFollowing, ...samples });
    try {
      const url = await server.listen();
      process.stdout.write(`Kalends is ready at ${url}/graphql\n`);
      if (demo) process.stdout.write(`The example page is at ${url}${DEMO_PAGE_PATH}\n`);
      announce?.(url);
      if (!signal.aborted) await once(signal, 'abort');
    } finally {
      await server.close();
    }
  } catch (error) {
    if (error !== signal.reason) throw error;
    // A download or a connection attempt that was abandoned would keep the process alive.
    process.exit();
  }
  // Exits even if an unread log, or something that a fault left running, holds the process open.
  setTimeout(() => process.exit(), 1000).unref();
}
