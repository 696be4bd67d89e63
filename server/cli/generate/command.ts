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
    .option('--sdl [folder]', "also write each one's GraphQL schema; by default beside the types")
    .action(async (options: GenerateOptions) => {
      const { generate } = await import('./generate.ts');
      await generate(options);
    });
}
