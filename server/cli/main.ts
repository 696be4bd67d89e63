#!/usr/bin/env node
// The `kalends` command. `serve` runs a server, and every other command is a client of one, through the SDK.
// Each command's file declares its flags and imports the work late, so that no command waits for another's code.
import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { KalendsError } from '../common/errors.ts';
import { checkCommand } from './check/command.ts';
import { exportCommand, importCommand } from './file-commands.ts';
import { followersCommand } from './followers/command.ts';
import { generateCommand } from './generate/command.ts';
import { keysCommand } from './keys/command.ts';
import { serveCommand } from './serve.ts';

process.setSourceMapsEnabled(true);

const program = new Command('kalends')
  .description("Elasticsearch's document APIs and Xapiand's date types on MongoDB.")
  .version(manifest.version)
  .configureOutput({
    outputError: (text) => complain(text.replace(/^error: /, '')),
  });
for (const command of [
  serveCommand(),
  importCommand(),
  exportCommand(),
  generateCommand(),
  checkCommand(),
  followersCommand(program),
  keysCommand(program),
])
  program.addCommand(command.copyInheritedSettings(program));

try {
  await program.parseAsync();
} catch (error) {
  // Anything else is a fault in Kalends, and its stack is what a bug report needs.
  if (!(error instanceof KalendsError)) throw error;
  complain(`${error.message} ${error.details.hint ?? ''}`);
  process.exit(1);
}

function complain(text: string): void {
  process.stderr.write(`kalends: ${text.replace(/\s*\n\s*/g, ' ').trim()}\n`);
}
