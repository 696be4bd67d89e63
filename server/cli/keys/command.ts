import { Command, InvalidArgumentError } from 'commander';
import { urlOption } from '../url-option.ts';
import type { CreateOptions, KeyOptions } from './keys.ts';

const PATTERNS = 'names or wildcards, with commas between; repeatable';

export function keysCommand(program: Command): Command {
  const keys = new Command('keys')
    .copyInheritedSettings(program)
    .description("Create, list and revoke a running server's API keys. KALENDS_API_KEY holds your own.");

  keys
    .command('create')
    .description('Make a key, and print its secret. From the first key on, every request needs one.')
    .argument('<name>', 'what the key is for')
    .option('--read <patterns>', `the indexes that it may read: ${PATTERNS}`, addPatterns)
    .option('--write <patterns>', 'those whose documents it may also write', addPatterns)
    .option(
      '--admin <patterns>',
      "those that it may also create, change and delete; '*' adds the server",
      addPatterns,
    )
    .option('--filter <json>', 'the documents that it sees, as in {"term":{"field":"tenant","value":"acme"}}')
    .option('--fields <paths>', `the only fields that it sees: ${PATTERNS}`, addFields)
    .option('--requests-per-second <number>', 'its rate on each server', toCount)
    .option('--requests-in-flight <number>', 'its requests at once on each server', toCount)
    .option('--open-scrolls <number>', 'its scrolls at once', toCount)
    .option('--subscriptions <number>', 'its subscriptions at once on each server', toCount)
    .option('--expires-in <duration>', 'how long it lasts, as in 12h or 90d')
    .option('--expires-at <date>', 'when it ends, in ISO 8601')
    .option('--json', 'print the whole key as JSON')
    .addOption(urlOption())
    .action(async (name: string, options: CreateOptions) =>
      (await import('./keys.ts')).create(name, options),
    );

  keys
    .command('list')
    .description('List the keys, oldest first.')
    .option('--json', 'print them as JSON')
    .addOption(urlOption())
    .action(async (options: KeyOptions) => (await import('./keys.ts')).list(options));

  keys
    .command('revoke')
    .description('Revoke a key on every server, end its subscriptions and cancel its tasks.')
    .argument('<id>', 'as "kalends keys list" shows it')
    .addOption(urlOption())
    .action(async (id: string, options: KeyOptions) => (await import('./keys.ts')).revoke(id, options));
  return keys;
}

const addPatterns = listLike('logs-*,orders');
const addFields = listLike('title,price,supplier.*');

/** Reads an option that takes a list, and may be repeated. */
function listLike(example: string): (text: string, earlier?: readonly string[]) => string[] {
  return (text, earlier = []) => {
    const patterns = text.split(',').map((pattern) => pattern.trim());
    if (patterns.includes(''))
      throw new InvalidArgumentError(`Give names or wildcards, such as '${example}'.`);
    return [...earlier, ...patterns];
  };
}

function toCount(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number.');
}
