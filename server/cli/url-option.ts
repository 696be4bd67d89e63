import { InvalidArgumentError, Option } from 'commander';

/** For the commands that talk to a running server. */
export function urlOption(): Option {
  return new Option('--url <url>', 'the server').argParser(parseUrl).default('http://127.0.0.1:4000');
}

function parseUrl(text: string): string {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError('A URL is like http://127.0.0.1:4000.');
}
