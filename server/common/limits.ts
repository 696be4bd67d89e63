import { type ErrorCode, type ErrorDetails, KalendsError } from './errors.ts';

const [KB, MB, GB] = [2 ** 10, 2 ** 20, 2 ** 30];
const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];

/** The suffixes that a value may be written with, the largest first. */
const UNITS = {
  count: { suffixes: [], example: 'a whole number' },
  bytes: { suffixes: Object.entries({ gb: GB, mb: MB, kb: KB, b: 1 }), example: 'a size such as 10mb' },
  milliseconds: {
    suffixes: Object.entries({ h: HOUR, m: MINUTE, s: SECOND, ms: 1 }),
    example: 'a time such as 30s',
  },
} satisfies Record<string, { suffixes: [string, number][]; example: string }>;

export interface LimitRule {
  readonly default: number;
  readonly unit: keyof typeof UNITS;
  /** Outside it, Node or MongoDB could not honour the value, or the SDK could not work. */
  readonly range: readonly [lowest: number, highest: number];
  readonly description: string;
}

/** Every limit that a server can be given. Flags, variables and docs/reference/limits.md follow this table. */
export const LIMITS = {
  maxBodySize: {
    default: 100 * MB,
    unit: 'bytes',
    // A body becomes one string, and Node's end at 512 MB.
    range: [KB, 500 * MB],
    description: 'The size of a request body, both before and after decompression.',
  },
  maxDocumentSize: {
    default: 15 * MB,
    unit: 'bytes',
    // MongoDB's rows end at 16 MB.
    range: [KB, 15 * MB],
    description: "The size of one document's source, as compact JSON.",
  },
  maxReplySize: {
    default: 100 * MB,
    unit: 'bytes',
    range: [KB, 400 * MB],
    description: 'The size of the documents and the statistics that one request holds for its reply.',
  },
  maxJsonDepth: {
    default: 200,
    unit: 'count',
    range: [16, 200],
    description: 'The levels of objects and lists in a request.',
  },
  maxJsonValues: {
    default: 3_000_000,
    unit: 'count',
    range: [1000, 100_000_000],
    description: 'The values in the JSON of a request, objects and lists included.',
  },
  maxBulkOperations: {
    default: 100_000,
    unit: 'count',
    // The SDK's `load` sends up to the lowest of these.
    range: [10_000, 10_000_000],
    description: 'The operations of a bulk request.',
  },
  maxQueryDepth: {
    default: 32,
    unit: 'count',
    range: [2, 50],
    description: 'The levels of clauses within clauses in a query.',
  },
  maxQueryClauses: {
    default: 4096,
    unit: 'count',
    range: [4, 32_768],
    description: 'The clauses of a query. Each word counts once in each field.',
  },
  maxBuckets: {
    default: 65_535,
    unit: 'count',
    range: [1, 1_000_000],
    description: "The buckets of a search's aggregations, nested ones included.",
  },
  maxPercentileMemory: {
    default: 40 * MB,
    unit: 'bytes',
    range: [KB, GB],
    description: 'The values that a search holds for percentiles. More of them take more passes.',
  },
  maxGraphqlTokens: {
    default: 500_000,
    unit: 'count',
    range: [100, 5_000_000],
    description: 'The names, values and punctuation in the text of a GraphQL request.',
  },
  maxGraphqlDepth: {
    default: 64,
    unit: 'count',
    range: [2, 200],
    description: 'The levels of fields within fields in a GraphQL operation.',
  },
  maxGraphqlAliases: {
    default: 1000,
    unit: 'count',
    range: [0, 100_000],
    description: 'The aliases in a GraphQL request. Those of a fragment count each time it is spread.',
  },
  maxGraphqlCost: {
    default: 5_000_000,
    unit: 'count',
    range: [1000, 100_000_000],
    description: 'The cost of a GraphQL request, reckoned from its fields and page sizes.',
  },
  maxOpenScrolls: {
    default: 500,
    unit: 'count',
    range: [0, 100_000],
    description:
      'The scrolls that are open in the database, whichever server opened them. As many points in time may be open.',
  },
  maxSubscriptions: {
    default: 1000,
    unit: 'count',
    range: [0, 10_000],
    description: 'The subscriptions that are open on one server.',
  },
  maxRequestsInFlight: {
    default: 1024,
    unit: 'count',
    range: [1, 100_000],
    description: 'The requests that one server works on at once.',
  },
  maxKeyRate: {
    default: 100,
    unit: 'count',
    range: [1, 1_000_000],
    description: 'The requests each second of a key with a filter or fields, unless it has its own.',
  },
  maxBytesInFlight: {
    default: 128 * MB,
    unit: 'bytes',
    range: [KB, 64 * GB],
    description: 'The size of the bodies and replies that one server holds at once.',
  },
  maxTransferTime: {
    default: 5 * MINUTE,
    unit: 'milliseconds',
    range: [100, HOUR],
    description: 'The time that a client may take to send a body, or to take a reply.',
  },
} as const satisfies Record<string, LimitRule>;

export type LimitName = keyof typeof LIMITS;
export const LIMIT_NAMES = Object.keys(LIMITS) as LimitName[];

export type Limits = Readonly<Record<LimitName, number>>;

/** Each is a number in the limit's unit, or text such as "10mb" or "30s". */
export type LimitOptions = Readonly<Partial<Record<LimitName, number | string>>>;

/** Fills in the defaults, and refuses a value outside its range. */
export function resolveLimits(given: LimitOptions = {}): Limits {
  return Object.fromEntries(
    LIMIT_NAMES.map((name) => [name, readLimit(name, given[name] ?? LIMITS[name].default)]),
  ) as Limits;
}

/** What is wrong between limits that are each in range, in sentences. One that is absent is passed over. */
export function conflictsAmong(limits: Partial<Limits>): string[] {
  const { maxBytesInFlight: all = Infinity } = limits;
  return (['maxBodySize', 'maxReplySize'] as const).flatMap((name) => {
    const own = limits[name] ?? 0;
    if (own <= all) return [];
    const problem = `The limit ${name}, ${printLimit(name, own)}, is above maxBytesInFlight, ${printLimit(name, all)}.`;
    return `${problem} Lower ${flagOf(name)}, or raise ${flagOf('maxBytesInFlight')}.`;
  });
}

export const DEFAULT_LIMITS = resolveLimits();

export function readLimit(name: LimitName, given: number | string): number {
  const { unit, range } = LIMITS[name];
  const value = typeof given === 'string' ? amountIn(given, unit) : given;
  if (Number.isInteger(value) && value >= range[0] && value <= range[1]) return value;
  const [lowest, highest] = [printLimit(name, range[0]), printLimit(name, range[1])];
  throw new KalendsError('INVALID_ARGUMENT', `The limit ${name} cannot be ${JSON.stringify(given)}.`, {
    field: name,
    value: given,
    hint: `Use ${UNITS[unit].example}, from ${lowest} to ${highest}.`,
  });
}

/** NaN for text that is no amount in the unit. */
export function amountIn(text: string, unit: LimitRule['unit']): number {
  const [, digits, suffix = ''] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(text.toLowerCase()) ?? [];
  const factor = suffix === '' ? 1 : new Map(UNITS[unit].suffixes).get(suffix);
  const amount = Number(digits) * (factor ?? NaN);
  return suffix === '' ? amount : Math.floor(amount);
}

/** As a flag takes it: "100mb". */
export function printLimit(name: LimitName, value: number): string {
  const { suffixes } = UNITS[LIMITS[name].unit];
  const [suffix, factor] = suffixes.find(([, size]) => value % size === 0) ?? ['', 1];
  return `${value / factor}${suffix}`;
}

export const flagOf = (name: string): string =>
  `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

interface Refusal extends ErrorDetails {
  readonly code?: ErrorCode;
  /** What the caller can do, as a sentence. */
  readonly hint: string;
}

/** The error for going past a limit. `problem` is a sentence without its end, such as "The body is too large". */
export function pastLimit(
  name: LimitName,
  limit: number,
  problem: string,
  { code = 'LIMIT_EXCEEDED', hint, ...details }: Refusal,
): KalendsError {
  const raising = limit < LIMITS[name].range[1] ? 'raises the limit' : 'is at its highest';
  return new KalendsError(code, `${problem}: the limit ${name} is ${printLimit(name, limit)}.`, {
    ...details,
    hint: `${hint} The server's flag ${flagOf(name)} ${raising}.`,
  });
}
