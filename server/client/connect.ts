// What the commands that talk to a running server share: the connection (here), and their output (report.ts).
import { type Client, ConnectionError, createClient, isKalendsError } from '../../sdk/index.ts';
import { KalendsError } from '../common/errors.ts';
import { parseJson } from '../json/parse.ts';
import { stringifyJson } from '../json/stringify.ts';

/** The caller's key, from KALENDS_API_KEY. There is no flag for it, which other users could see in the process list. */
export function ownApiKey(): string | undefined {
  const secret = process.env.KALENDS_API_KEY?.trim() ?? '';
  if (/^[!-~]*$/.test(secret)) return secret === '' ? undefined : secret;
  throw new KalendsError('INVALID_ARGUMENT', 'KALENDS_API_KEY must be printable ASCII, with no spaces.');
}

/** A client that keeps `1.0`, wide integers and the order of keys. It fails at once if nothing answers. */
export async function connect(url: string): Promise<Client> {
  const options = { url, apiKey: ownApiKey(), json: { parse: parseJson, stringify: stringifyJson } };
  await createClient({ ...options, retries: 0 })
    .getServerSettings()
    .catch((error: unknown) => {
      if (!isKalendsError(error, 'OVERLOADED')) throw error;
    });
  return createClient(options);
}

/** Makes calls on a server, and turns their failure into a sentence. */
export async function onServer<Result>(
  url: string,
  call: (client: Client) => Promise<Result>,
): Promise<Result> {
  try {
    return await call(await connect(url));
  } catch (error) {
    throw toCommandError(error);
  }
}

/** Turns a failure of the server or the file system into one that the command line shows as a sentence. */
export function toCommandError(error: unknown): unknown {
  if (isKalendsError(error)) return new KalendsError(error.code, error.message, { hint: error.hint });
  if (error instanceof ConnectionError)
    return new KalendsError('UNAVAILABLE', error.message, {
      hint: 'Start it with "kalends serve", or pass its --url.',
    });
  if (!(error instanceof Error && 'syscall' in error)) return error;
  return new KalendsError('INVALID_ARGUMENT', `Cannot use the file: ${error.message.replace(/^\w+: /, '')}.`);
}
