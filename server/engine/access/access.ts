import { KalendsError } from '../../common/errors.ts';
import { matchesAnyGlob } from '../../common/glob.ts';
import { quote } from '../../json/stringify.ts';
import type { Query } from '../../query/query.ts';

// Rights. authenticate.ts turns a request's secret into an `Access`, reading keys through keyring.ts. Its permits are
// checked where names become indexes (catalog/resolve.ts), and filter.ts turns a key's filter into a condition on each
// read. fields.ts hides the fields that a key does not name, and key-limits.ts bounds what it uses of the server.
// keys.ts creates, lists and revokes keys.

/** From least to most. Each right includes those before it. */
export const RIGHTS = ['read', 'write', 'admin'] as const;
export type Right = (typeof RIGHTS)[number];

/** For each right, the names and wildcards on which it is given. */
export type Rights = Readonly<Record<Right, readonly string[]>>;

/** One that is absent has its default. Scrolls are counted in the database, and the rest on each server. */
export interface KeyLimits {
  readonly requestsPerSecond?: number;
  readonly requestsInFlight?: number;
  readonly openScrolls?: number;
  readonly subscriptions?: number;
}

/** An API key without its secret. This shape is part of the storage format. */
export interface ApiKey extends Rights {
  readonly id: string;
  readonly name: string;
  /** The key sees only the documents that match. Such a key can only read. */
  readonly filter?: Query;
  /** The paths and wildcards of the only fields that the key sees. Such a key can only read. */
  readonly fields?: readonly string[];
  readonly limits?: KeyLimits;
  readonly createdAt: number;
  /** The id of the key that made it. */
  readonly createdBy?: string;
  readonly expiresAt?: number;
}

const forbidden = (message: string, hint: string, index?: string): KalendsError =>
  new KalendsError('FORBIDDEN', message, { hint, index });

/** One of a caller's three rights. Resolving a name to an index takes a permit, so no check can be forgotten. */
export class Permit {
  readonly right: Right;
  /** The name patterns given for this right, and for the higher rights that include it. */
  readonly patterns: readonly string[];
  readonly coversAll: boolean;
  /** The caller's right to read. Names outside it must not appear in any reply or error. */
  readonly visibility: Permit;
  /** Whether it may write to a followed index. No caller's permit may. */
  readonly isInternal: boolean;
  /** Set if its holder sees only these fields. */
  readonly fields: readonly string[] | undefined;
  /** The same for any two permits that see the same fields. A cache of what fields decide must have it in its keys. */
  readonly fieldsId: string;

  constructor(
    rights: Rights & Pick<ApiKey, 'fields'>,
    right: Right,
    visibility?: Permit,
    isInternal = false,
  ) {
    this.fields = rights.fields;
    this.fieldsId = rights.fields ? JSON.stringify(rights.fields.toSorted()) : '';
    this.isInternal = isInternal;
    this.right = right;
    this.patterns = RIGHTS.slice(RIGHTS.indexOf(right)).flatMap((including) => rights[including]);
    this.coversAll = this.patterns.includes('*');
    this.visibility = visibility ?? this;
  }

  /** Whether the right holds on a name. For a wildcard, whether it holds on every name that could match. */
  covers(name: string): boolean {
    return this.coversAll || matchesAnyGlob(this.patterns, name);
  }

  /** Throws FORBIDDEN unless the right holds on the name. The error does not reveal whether the name exists. */
  require(name: string): void {
    if (this.covers(name)) return;
    const held = this.patterns.length === 0 ? 'no index' : this.patterns.map(quote).join(', ');
    throw forbidden(
      `The API key has no ${this.right} right on ${quote(name)}.`,
      `It has that right on ${held}.`,
      name,
    );
  }
}

/** What the caller of an engine function may do. */
export class Access {
  /** The caller's API key. Undefined when the database has no keys, and for the server's own calls. */
  readonly key: ApiKey | undefined;
  readonly read: Permit;
  readonly write: Permit;
  readonly admin: Permit;

  constructor(key: ApiKey | undefined, { isInternal = false } = {}) {
    const rights = key ?? { read: [], write: [], admin: ['*'] };
    this.key = key;
    this.read = new Permit(rights, 'read');
    this.write = new Permit(rights, 'write', this.read, isInternal);
    this.admin = new Permit(rights, 'admin', this.read);
  }

  /** Whether the key has a filter or names its fields, and so sees only part of an index. */
  get isRestricted(): boolean {
    return (this.key?.filter ?? this.key?.fields) !== undefined;
  }

  /** The same rights on every field, with which an alias's filter is resolved. */
  get withAllFields(): Access {
    return this.key?.fields ? new Access({ ...this.key, fields: undefined }) : this;
  }

  /** The id of the caller's key, which is stored with the tasks, scrolls, searches and keys that the caller creates. */
  get owner(): string | undefined {
    return this.key?.id;
  }

  /**
   * The owner by which to filter lists of tasks, scrolls and keys. Undefined for an admin of every index, who sees all.
   */
  get onlyOwner(): string | undefined {
    return this.admin.coversAll ? undefined : this.owner;
  }

  maySee(owner: string | undefined): boolean {
    return this.admin.coversAll || owner === this.owner;
  }

  /** Throws unless the caller is an admin of every index. `action` completes the sentence "The API key may not". */
  requireFullAdmin(action: string): void {
    if (!this.admin.coversAll)
      throw forbidden(`The API key may not ${action}.`, 'That takes the admin right on "*".');
  }

  /** Throws unless the caller has this right on at least one pattern. */
  requireSome(right: Right, action: string): void {
    if (this[right].patterns.length === 0)
      throw forbidden(`The API key may not ${action}.`, `That takes the ${right} right.`);
  }

  /** Throws if the key has a filter or names its fields. It guards replies that would include what either hides. */
  requireNoFilter(action: string): void {
    if (!this.isRestricted) return;
    const restriction = this.key?.filter ? 'a filter' : 'a list of fields';
    throw forbidden(`An API key with ${restriction} may not ${action}.`, 'Use a key that has none.');
  }
}

/** Every right. The server itself has it, and so does each caller while the database has no keys. */
export const UNRESTRICTED = new Access(undefined);

/** Every right, and writes to followed indexes too. It is for the server's own upkeep of an index. */
export const INTERNAL = new Access(undefined, { isInternal: true });
