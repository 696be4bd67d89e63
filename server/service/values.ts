// What each kind of setting takes: the text of a flag or a variable, or the value of an option.
// Every message is a hint that says what would have been taken.
import { isIP } from 'node:net';
import { z } from 'zod';
import { attempt, isFailure } from '../common/errors.ts';
import { amountIn, type LimitName, LIMITS, readLimit } from '../common/limits.ts';
import { suggest } from '../common/suggest.ts';
import { parseDuration } from '../dates/duration.ts';

const MAX_PORT = 65_535;
/** With less, one late heartbeat would count as an outage. */
const MIN_MONGODB_TIMEOUT = 2000;
const MIN_CACHE_SIZE = amountIn('1mb', 'bytes');
/** The longest delay that `setTimeout` takes is a little more. */
const MAX_DURATION = parseDuration('24d');

const HOST_NAME = /^(?:\w[\w-]*\.)*(?!\d+$|0x)\w[\w-]*$/;

/** Makes a transform of one of the server's own parsers, whose error becomes the issue. */
const parsedBy =
  <Input, Output>(parse: (input: Input) => Output) =>
  (input: Input, context: z.core.ParsePayload): Output => {
    const output = attempt(() => parse(input));
    if (!isFailure(output)) return output;
    context.issues.push({ code: 'custom', input, message: output.details.hint ?? output.message });
    return z.NEVER;
  };

/** A whole number within a range, or text that `parse` turns into one. */
function amount(parse: (text: string) => number, min: number, max: number, hint: string): z.ZodType<number> {
  return z
    .transform(parsedBy((given: unknown) => (typeof given === 'string' ? parse(given) : given)))
    .pipe(z.int(hint).min(min, hint).max(max, hint));
}

const textWhere = (isValid: (text: string) => boolean, hint: string): z.ZodType<string> =>
  z.string(hint).refine(isValid, hint);

/** Refuses `--…`, since commander takes the next flag for a value that was left out. */
export const text = (hint: string): z.ZodType<string> =>
  textWhere((given) => given !== '' && !given.startsWith('--'), hint);

export const secretText = textWhere((given) => given !== '', 'Give some text, or leave it out.');

export const mongodbUri = textWhere(
  (given) => /^mongodb(?:\+srv)?:\/\//.test(given),
  'Write it as mongodb://user:password@host:27017/database?replicaSet=rs0.',
);

export const address = z.preprocess(
  (given) => (typeof given === 'string' ? given.replace(/^\[(.*)\]$/, '$1').toLowerCase() : given),
  textWhere(
    (bare) => isIP(bare) !== 0 || HOST_NAME.test(bare),
    'Give an address or a name with no port, such as 127.0.0.1, 0.0.0.0 or ::1.',
  ),
);

export const port = amount(
  (given) => (/^\d+$/.test(given) ? Number(given) : NaN),
  0,
  MAX_PORT,
  `A port is a whole number from 0 to ${MAX_PORT}.`,
);

export const boolean = z
  .literal([true, 'true', '1', false, 'false', '0'], 'Use true or false.')
  .transform((given) => given === true || given === 'true' || given === '1');

export const duration = amount(
  parseDuration,
  0,
  MAX_DURATION,
  'Give a time such as 500ms or 30s, of 24 days at most.',
);

export const durationOrOff = z
  .preprocess((given) => (given === 'off' ? undefined : given), duration.optional())
  .transform((millis) => millis ?? Infinity);

export const mongodbTimeout = duration.pipe(z.number().min(MIN_MONGODB_TIMEOUT, 'Give at least 2s.'));

/** Node takes 0 to mean that a connection is never closed. */
export const keepAliveTimeout = duration.pipe(z.number().min(1000, 'Give at least 1s.'));

export const cacheSize = amount(
  (given) => amountIn(given, 'bytes'),
  MIN_CACHE_SIZE,
  Number.MAX_SAFE_INTEGER,
  'Give a size such as 256mb or 2gb, of 1mb at least.',
);

export function limit(name: LimitName): z.ZodType<number> {
  const read = (given: unknown): number => readLimit(name, typeof given === 'number' ? given : String(given));
  // Times take every unit that the other settings take.
  const isTime = LIMITS[name].unit === 'milliseconds';
  return z.transform(
    parsedBy((given: unknown) => read(isTime && typeof given === 'string' ? parseDuration(given) : given)),
  );
}

export const oneOf = <const Choice extends string>(choices: readonly Choice[]): z.ZodType<Choice> =>
  z.literal(choices, { error: ({ input }) => suggest(String(input), choices) });

/** A list, or text with commas between the entries. */
export const listOf = <Entry>(parse: (entry: string) => Entry): z.ZodType<readonly Entry[]> =>
  z
    .preprocess((given) => [given].flat(), z.array(z.string('Give a list of strings.')))
    .transform((parts) => parts.flatMap((part) => part.split(',')).map((entry) => entry.trim()))
    .transform(parsedBy((entries: string[]) => entries.filter((entry) => entry !== '').map(parse)));
