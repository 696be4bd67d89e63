import { LRUCache } from 'lru-cache';
import { type ErrorCode, KalendsError } from '../../common/errors.ts';
import type { Limits } from '../../common/limits.ts';
import type { Access, KeyLimits } from './access.ts';

// What one key may use of a server, so that it cannot use up what the others need.

type KeyLimitName = keyof KeyLimits;

interface KeyLimitRule {
  readonly least: number;
  /** For a key that has none of its own. */
  readonly byDefault: (server: Limits, access: Access) => number;
  readonly problem: string;
  readonly code: ErrorCode;
  readonly hint: string;
}

const RULES: Record<KeyLimitName, KeyLimitRule> = {
  requestsPerSecond: {
    least: 1,
    byDefault: (server, access) => (access.isRestricted ? server.maxKeyRate : Infinity),
    problem: 'sends requests too fast',
    code: 'OVERLOADED',
    hint: 'Send the request again in a moment.',
  },
  requestsInFlight: {
    least: 1,
    byDefault: (server) => Math.ceil(server.maxRequestsInFlight / 4),
    problem: 'has too many requests under way',
    code: 'OVERLOADED',
    hint: 'Send the request again in a moment.',
  },
  openScrolls: {
    least: 0,
    byDefault: (server) => Math.ceil(server.maxOpenScrolls / 10),
    problem: 'has too many open scrolls',
    code: 'LIMIT_EXCEEDED',
    hint: 'Clear each scroll when you are done with it.',
  },
  subscriptions: {
    least: 0,
    byDefault: (server) => Math.ceil(server.maxSubscriptions / 10),
    problem: 'has too many open subscriptions',
    code: 'LIMIT_EXCEEDED',
    hint: 'Close some.',
  },
};

const NAMES = Object.keys(RULES) as KeyLimitName[];
/** A key that drops out of these has been idle for longest, and starts again with a full allowance. */
const MAX_RATED_KEYS = 10_000;

/** Infinity if the caller has no such limit. An admin of every index has none by default. */
export function keyLimit(name: KeyLimitName, access: Access, server: Limits): number {
  const own = access.key?.limits?.[name];
  return own ?? (access.admin.coversAll ? Infinity : RULES[name].byDefault(server, access));
}

export function pastKeyLimit(name: KeyLimitName, limit: number): KalendsError {
  const { problem, code, hint } = RULES[name];
  return new KalendsError(code, `The API key ${problem}: its limit ${name} is ${limit}.`, {
    hint: `${hint} A key that is made with "limits" can have more.`,
  });
}

/** The limits to store with a new key. Unless its maker is an admin of every index, they are at most the maker's. */
export function planKeyLimits(wanted: KeyLimits, maker: Access, server: Limits): KeyLimits | undefined {
  const planned = NAMES.flatMap((name) => {
    const [value, field, { least }] = [wanted[name], `limits.${name}`, RULES[name]];
    if (value !== undefined && value < least) {
      const hint = `Give ${least} or more, or leave it out for the default.`;
      throw new KalendsError('INVALID_ARGUMENT', `"${field}" cannot be ${value}.`, { field, value, hint });
    }
    if (maker.admin.coversAll) return value === undefined ? [] : [[name, value] as const];
    const most = keyLimit(name, maker, server);
    if (value !== undefined && value > most) {
      const message = `The new key's limit ${name} would be above its maker's, which is ${most}.`;
      throw new KalendsError('FORBIDDEN', message, { field, value, hint: `Give ${most} or less.` });
    }
    const kept = value ?? maker.key?.limits?.[name];
    return kept === undefined ? [] : [[name, kept] as const];
  });
  return planned.length > 0 ? Object.fromEntries(planned) : undefined;
}

/** Counts what each key holds of one limit on this server. */
export class KeyCounter {
  readonly #name: KeyLimitName;
  readonly #counts = new Map<string, number>();

  constructor(name: KeyLimitName) {
    this.#name = name;
  }

  /** Counts one more, or throws. The function that it returns gives that one back, and must be called only once. */
  take(access: Access, server: Limits): (() => void) | undefined {
    const [limit, { owner }] = [keyLimit(this.#name, access, server), access];
    if (owner === undefined || limit === Infinity) return undefined;
    const count = this.#counts.get(owner) ?? 0;
    if (count >= limit) throw pastKeyLimit(this.#name, limit);
    this.#counts.set(owner, count + 1);
    return () => {
      const left = (this.#counts.get(owner) ?? 0) - 1;
      if (left > 0) this.#counts.set(owner, left);
      else this.#counts.delete(owner);
    };
  }
}

/** A token bucket for each key on this server. It holds one second's requests. */
export class KeyRates {
  readonly #buckets = new LRUCache<string, { tokens: number; at: number }>({ max: MAX_RATED_KEYS });

  /** Counts one request, or throws. */
  take(access: Access, server: Limits, now?: number): void {
    const [rate, { owner }] = [keyLimit('requestsPerSecond', access, server), access];
    if (owner === undefined || rate === Infinity) return;
    const at = now ?? performance.now();
    const last = this.#buckets.get(owner);
    const tokens = last ? Math.min(rate, last.tokens + ((at - last.at) * rate) / 1000) : rate;
    if (tokens < 1) throw pastKeyLimit('requestsPerSecond', rate);
    this.#buckets.set(owner, { tokens: tokens - 1, at });
  }
}
