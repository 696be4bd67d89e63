import type { ApiKey, QueryInput } from '../../../sdk/index.ts';
import { attempt, isFailure, KalendsError } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { isJsonObject } from '../../json/value.ts';
import { onServer } from '../../client/connect.ts';
import { tableOf } from '../../client/report.ts';

const COLUMNS = ['ID', 'NAME', 'RIGHTS', 'EXPIRES', 'FILTER', 'FIELDS', 'LIMITS'];

export interface KeyOptions {
  readonly url: string;
  readonly json?: boolean;
}

export interface CreateOptions extends KeyOptions {
  readonly read?: string[];
  readonly write?: string[];
  readonly admin?: string[];
  readonly filter?: string;
  readonly fields?: string[];
  readonly requestsPerSecond?: number;
  readonly requestsInFlight?: number;
  readonly openScrolls?: number;
  readonly subscriptions?: number;
  readonly expiresIn?: string;
  readonly expiresAt?: string;
}

/** The secret alone goes to standard output, so that a script can capture it. */
export async function create(name: string, { url, json, filter, ...options }: CreateOptions): Promise<void> {
  const { requestsPerSecond, requestsInFlight, openScrolls, subscriptions, ...others } = options;
  const limits = { requestsPerSecond, requestsInFlight, openScrolls, subscriptions };
  const input = { ...others, name, limits, ...(filter !== undefined && { filter: readFilter(filter) }) };
  const key = await onServer(url, (client) => client.createApiKey(input));
  process.stdout.write(`${json ? stringifyJson(key, 2) : key.secret}\n`);
  process.stderr.write(`Created key ${key.id}. Keep its secret now: it cannot be shown again.\n`);
}

export async function list({ url, json }: KeyOptions): Promise<void> {
  const keys = await onServer(url, (client) => client.listApiKeys());
  if (json) process.stdout.write(`${stringifyJson(keys, 2)}\n`);
  else if (keys.length === 0) process.stderr.write('There are no keys.\n');
  else process.stdout.write(tableOf([COLUMNS, ...keys.map(cellsOf)]));
}

export async function revoke(id: string, { url }: KeyOptions): Promise<void> {
  const { name } = await onServer(url, (client) => client.revokeApiKey(id));
  process.stdout.write(`Revoked key ${id} (${name}).\n`);
}

function readFilter(text: string): QueryInput {
  const filter = attempt(() => parseJson(text));
  // The server checks its shape.
  if (!isFailure(filter) && isJsonObject(filter)) return filter as unknown as QueryInput;
  throw new KalendsError('INVALID_ARGUMENT', '--filter is not a JSON object.', {
    hint: `Write it as '{"term":{"field":"tenant","value":"acme"}}'.`,
  });
}

function cellsOf(key: ApiKey): string[] {
  const rights = (['read', 'write', 'admin'] as const)
    .filter((right) => key[right].length > 0)
    .map((right) => `${right}:${key[right].join(',')}`);
  return [
    key.id,
    key.name,
    rights.join(' '),
    key.expiresAt?.toISOString() ?? 'never',
    key.filter ? stringifyJson(key.filter) : '',
    key.fields?.join(',') ?? '',
    Object.entries(key.limits)
      .flatMap(([name, value]) => (value === null ? [] : `${name}:${value}`))
      .join(' '),
  ];
}
