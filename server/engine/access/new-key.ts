import { KalendsError } from '../../common/errors.ts';
import { toIso } from '../../dates/instant.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { checkNamePattern } from '../../mapping/index-names.ts';
import type { Query } from '../../query/query.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Uses } from '../engine.ts';
import { Access, type ApiKey, type KeyLimits, RIGHTS, type Rights } from './access.ts';
import { checkKeyFields } from './fields.ts';
import { checkKeyFilter } from './filter.ts';
import { planKeyLimits } from './key-limits.ts';

const MAX_NAME_LENGTH = 200;
/** A key's size is limited, because servers cache keys and each task stores a copy of its starter's. */
const MAX_KEY_BYTES = 100_000;

export interface NewKey extends Partial<Rights> {
  /** For people. Several keys may share one. */
  readonly name: string;
  readonly filter?: Query;
  readonly fields?: readonly string[];
  readonly limits?: KeyLimits;
  readonly expiresAt?: number;
  /** In milliseconds, in the place of `expiresAt`. */
  readonly expiresIn?: number;
}

/** The key that a request describes. It throws unless the caller may give all that. */
export function planKey(
  { access: maker, limits: server }: Uses<'access' | 'limits'>,
  catalog: Catalog,
  request: NewKey,
  id: string,
  now: number,
): ApiKey {
  const { name, read = [], write = [], admin = [], filter, fields } = request;
  const limits = planKeyLimits(request.limits ?? {}, maker, server);
  const expiresAt = expiryOf(request, maker, now);
  const key = {
    id,
    name,
    read,
    write,
    admin,
    filter,
    fields,
    limits,
    createdAt: now,
    createdBy: maker.owner,
    expiresAt,
  };
  checkShape(key);
  for (const pattern of RIGHTS.flatMap((right) => key[right])) maker.admin.require(pattern);

  const access = new Access(key);
  const covered = catalog.contents.indexes.filter((index) => access.read.covers(index.name));
  if (filter) checkKeyFilter(filter, covered, now);
  if (fields) checkKeyFields(fields, covered);
  if (catalog.contents.keyring || (access.admin.coversAll && expiresAt === undefined)) return key;
  throw invalid(
    'admin',
    'The first key must have the admin right on "*", and no expiry: from then on every request needs a key.',
    `Make that one first: kalends keys create admin --admin '*'`,
  );
}

function checkShape(key: ApiKey): void {
  const { name, write, admin, filter, fields } = key;
  if (name.trim() === '' || name.length > MAX_NAME_LENGTH || /[\p{Cc}\p{Cs}]/u.test(name)) {
    throw new KalendsError('INVALID_ARGUMENT', `An API key cannot be called ${quote(name)}.`, {
      field: 'name',
      value: name,
      hint: `Use 1 to ${MAX_NAME_LENGTH} characters, on one line.`,
    });
  }
  for (const right of RIGHTS) for (const pattern of key[right]) checkNamePattern(pattern, right);
  if (RIGHTS.every((right) => key[right].length === 0))
    throw invalid('read', 'The key would have no right.', 'Give "read", "write" or "admin" a pattern.');
  if (filter && write.length + admin.length > 0) {
    throw invalid(
      'filter',
      'A key with a filter can only read: a write could replace a document that the filter hides.',
      'Make a second key for the writes, and keep it on your own server.',
    );
  }
  if (fields && write.length + admin.length > 0) {
    throw invalid(
      'fields',
      'A key that names its fields can only read: a write could erase a hidden field, and its script could read one.',
      'Make a second key for the writes, and keep it on your own server.',
    );
  }
  if (Buffer.byteLength(stringifyJson(key)) > MAX_KEY_BYTES) {
    throw new KalendsError(
      'TOO_LARGE',
      `A key's patterns, fields and filter may have ${MAX_KEY_BYTES} bytes.`,
      {
        hint: 'Use wildcards, and filter on a field that names a group of documents.',
      },
    );
  }
}

/** When the new key expires. That is never later than the key that creates it. */
function expiryOf({ expiresAt, expiresIn }: NewKey, maker: Access, now: number): number | undefined {
  if (expiresAt !== undefined && expiresIn !== undefined)
    throw invalid('expiresIn', '"expiresAt" and "expiresIn" exclude each other.', 'Keep one of the two.');
  const wanted = expiresIn === undefined ? expiresAt : now + Math.ceil(expiresIn);
  const latest = maker.key?.expiresAt;
  if (wanted === undefined) return latest;
  if (wanted <= now || new Date(wanted).getUTCFullYear() > 9999 || Number.isNaN(new Date(wanted).getTime())) {
    throw new KalendsError(
      'INVALID_ARGUMENT',
      'A key must expire in the future, and before the year 10000.',
      {
        field: expiresIn === undefined ? 'expiresAt' : 'expiresIn',
        hint: 'Leave the expiry out for a key that lasts until it is revoked.',
      },
    );
  }
  if (latest === undefined || wanted <= latest) return wanted;
  throw new KalendsError(
    'FORBIDDEN',
    `The new key would outlast its maker, which expires at ${toIso(latest)}.`,
    {
      hint: 'Give an earlier expiry, or none to take that one.',
    },
  );
}

const invalid = (field: string, message: string, hint: string): KalendsError =>
  new KalendsError('INVALID_REQUEST', message, { field, hint });
