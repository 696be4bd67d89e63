import { Command } from 'commander';
import { parseRate } from '../parse-rate.ts';
import { urlOption } from '../url-option.ts';
import type { CheckOptions } from './check.ts';

const DIFFERENCES_REMAIN = 2;

export function checkCommand(): Command {
  return new Command('check')
    .description("Compare the segments with the sources, while the server's reads and writes go on.")
    .argument('[indexes...]', 'names, aliases or wildcards (default: all indexes)')
    .addOption(urlOption())
    .option('--rebuild', 'repair what differs, and index outdated documents again')
    .option('--requests-per-second <documents>', 'the most documents to read in a second', parseRate)
    .action(async (indexes: string[], options: CheckOptions) => {
      const { check } = await import('./check.ts');
      if (!(await check(indexes, options))) process.exitCode = DIFFERENCES_REMAIN;
    });
}
