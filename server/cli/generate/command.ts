import { Command } from 'commander';
import { urlOption } from '../url-option.ts';
import type { GenerateOptions } from './generate.ts';

export function generateCommand(): Command {
  return new Command('generate')
    .description(
      "Write TypeScript types for a server's indexes and aliases, to use as createClient<Indexes>.",
    )
    .addOption(urlOption())
    .option('--out <file>', 'where the types go', 'kalends.generated.ts')
    .option('--index <names>', 'only these indexes and aliases, with commas between', (names) => [
      ...new Set(names.split(',')),
    ])
    .option(
      '--sdl [place]',
      "also write each one's GraphQL schema to a folder, by default beside the types; or one schema of them all to a .graphql file",
    )
    .option('--check', 'write nothing, and fail if the server no longer fits the files')
    .action(async (options: GenerateOptions) => {
      const { generate } = await import('./generate.ts');
      await generate(options);
    });
}
