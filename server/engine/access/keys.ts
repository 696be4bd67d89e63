import { KalendsError } from '../../common/errors.ts';
import { quote } from '../../json/stringify.ts';
import { deleteKey, type KeyFilter, putKey, readKey, readKeys } from '../../store/keys.ts';
import { cancelTasksOf } from '../../store/tasks.ts';
import { changeCatalog } from '../catalog/change.ts';
import type { Uses } from '../engine.ts';
import type { ApiKey } from './access.ts';
import { decodeKey, rowOf, withKeyring, withRevocation } from './keyring.ts';
import { type NewKey, planKey } from './new-key.ts';
import { ENVIRONMENT_KEY, generateSecret, idIn } from './secrets.ts';

const MAX_PAGE_SIZE = 1000;

export interface CreatedKey {
  readonly key: ApiKey;
  /** Only its hash is kept. */
  readonly secret: string;
}

export async function createApiKey(
  context: Uses<'access' | 'log' | 'database' | 'catalog' | 'limits'>,
  request: NewKey,
): Promise<CreatedKey> {
  const { database, access, log } = context;
  access.requireSome('admin', 'manage keys');
  const now = Date.now();
  const { id, secret } = generateSecret(now);
  const key = planKey(context, await context.catalog.current(), request, id, now);
  await changeCatalog(context, withKeyring, putKey(database, rowOf(key, secret)));
  log.info({ createdKey: id }, 'An API key was created');
  return { key, secret };
}

/** Oldest first. An admin of only some indexes sees the keys that it has made. */
export async function listApiKeys(
  { database, access }: Uses<'access' | 'database'>,
  { after, limit }: Omit<KeyFilter, 'owner'>,
): Promise<ApiKey[]> {
  access.requireSome('admin', 'manage keys');
  if (limit < 1 || limit > MAX_PAGE_SIZE) {
    throw new KalendsError('INVALID_ARGUMENT', `A page cannot have ${limit} keys.`, {
      value: limit,
      hint: `Ask for 1 to ${MAX_PAGE_SIZE}.`,
    });
  }
  const rows = await readKeys(database, { owner: access.onlyOwner, after, limit });
  return rows.map(({ json }) => decodeKey(json));
}

/** Once this returns, no server lets the key in, and its tasks write nothing more. The keys that it made stay. */
export async function revokeApiKey(
  context: Uses<'access' | 'log' | 'database' | 'catalog'>,
  id: string,
): Promise<ApiKey> {
  const { database, access, log } = context;
  access.requireSome('admin', 'manage keys');
  const row = await readKey(database, id);
  if (!row || !access.maySee(row.owner)) throw keyNotFound(id);
  await changeCatalog(context, withRevocation, deleteKey(database, id));
  // Cancel the key's tasks in a separate command, since busy tasks could keep a shared transaction from committing. Any
  // that this misses cancel themselves.
  await cancelTasksOf(database, id);
  log.info({ revokedKey: id }, 'An API key was revoked');
  return decodeKey(row.json);
}

function keyNotFound(given: string): KalendsError {
  const id = idIn(given);
  // If the caller sent a secret in place of an id, the error must not repeat it.
  return id === ENVIRONMENT_KEY
    ? new KalendsError('API_KEY_NOT_FOUND', `There is no API key ${quote(given)}.`, {
        value: given,
        hint: 'List the keys to see their ids.',
      })
    : new KalendsError('API_KEY_NOT_FOUND', "That is a key's secret, and not its id.", {
        hint: `Its id is "${id}".`,
      });
}
