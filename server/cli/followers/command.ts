import { Command, InvalidArgumentError } from 'commander';
import { parseNamespace } from '../../service/namespace.ts';
import { parseRate } from '../parse-rate.ts';
import { urlOption } from '../url-option.ts';
import type * as Actions from './followers.ts';

const INDEX = 'the index that follows a collection';
const PATHS = 'dotted paths, with commas between; repeatable';

export function followersCommand(program: Command): Command {
  const followers = new Command('followers')
    .copyInheritedSettings(program)
    .description("Start, list and steer a running server's followers of MongoDB collections.");
  const actions = (): Promise<typeof Actions> => import('./followers.ts');
  const add = (name: string, description: string): Command =>
    followers.command(name).description(description).addOption(urlOption());

  add('add', "Make an index that follows a collection. The server's --follow-allow must match it.")
    .argument('<database.collection>', 'as in shop.orders')
    .option('--index <name>', "the new index (default: the collection's name in lower case)")
    .option('--filter <json>', 'follow only the documents that match this MongoDB filter, in Extended JSON')
    .option('--include <fields>', `the only fields to keep: ${PATHS}`, addPaths)
    .option('--exclude <fields>', `the fields to leave out: ${PATHS}`, addPaths)
    .option('--mappings <file>', 'a JSON file with mappings, which win over the inferred ones')
    .option(
      '--requests-per-second <documents>',
      'the most documents that a copy reads in a second',
      parseRate,
    )
    .option('--no-wait', 'return while the first copy runs')
    .action(async (name: string, options: Actions.AddOptions) =>
      (await actions()).add(parseNamespace(name), options),
    );

  add('list', 'List the followers, with their state, lag and failures.')
    .option('--json', 'print them as JSON')
    .action(async (options: Actions.ListOptions) => (await actions()).list(options));

  add('failures', 'List the documents with a value that did not fit its field.')
    .argument('<index>', INDEX)
    .option('--json', 'print each as a line of JSON')
    .action(async (index: string, options: Actions.ListOptions) =>
      (await actions()).failures(index, options),
    );

  add('copy-again', 'Copy the collection again beside the index, and swap. Searches go on meanwhile.')
    .argument('<index>', INDEX)
    .option('--no-wait', 'return while the copy runs')
    .action(async (index: string, options: Actions.WaitOptions) =>
      (await actions()).copyAgain(index, options),
    );

  for (const [name, description] of [
    ['pause', 'Apply no changes for now. The index stays searchable.'],
    ['resume', 'Catch up, and go on following.'],
    ['verify', 'Compare the index with its collection. The exit status is 2 if they differ.'],
    ['stop', 'Stop following for good. The index stays, and takes writes.'],
  ] as const) {
    add(name, description)
      .argument('<index>', INDEX)
      .action(async (index: string, options: Actions.ServerOptions) =>
        (await actions())[name](index, options),
      );
  }
  return followers;
}

function addPaths(text: string, earlier: readonly string[] = []): string[] {
  const paths = text.split(',').map((path) => path.trim());
  if (paths.includes('')) throw new InvalidArgumentError("Give paths, such as 'total,customer.name'.");
  return [...earlier, ...paths];
}
