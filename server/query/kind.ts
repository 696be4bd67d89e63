import { KalendsError } from '../common/errors.ts';
import type { Query, QueryKindName } from './query.ts';
import type { Resolution } from './resolution.ts';
import type { ResolvedQuery } from './resolved.ts';

// What the rest of the server may ask of a kind of query. No answer that a guard relies on has a default, so a new
// kind cannot get into an API key's filter or past the guard on a by-query task without saying how it behaves there.

export type QueryKind<Kind extends QueryKindName> = LeafKind<Kind> | CompoundKind<Kind>;

interface AnyKind<Kind extends QueryKindName> {
  /**
   * Throws `restrictsNothing` if the query would match everything by accident, as an empty prefix does. The usual cause
   * is a variable that was null or empty. Only by-query tasks and the filters of keys are checked.
   * It is `alwaysRestricts` if no input can have that effect.
   */
  readonly checkRestricts: (query: Query<Kind>, isNegated: boolean, maxRegexpLength?: number) => void;
}

/** A kind that holds no other queries. */
export interface LeafKind<Kind extends QueryKindName> extends AnyKind<Kind> {
  /** Which documents of one index match, and how they score. The caller applies `boost`. */
  readonly resolve: (query: Query<Kind>, resolution: Resolution) => ResolvedQuery;
  /** The one field that it names, if it does. */
  readonly field: (query: Query<Kind>) => string | undefined;
  /** The fields that it lists instead, for the slow-query log. */
  readonly fields?: (query: Query<Kind>) => readonly string[] | undefined;
  /**
   * What it looks at, which tells the guards whether "acme" could also match "acme-labs" in a text field:
   * whole values, through the keyword multi-field; the field's own terms; only whether there is a value; or no field.
   */
  readonly compares: 'wholeValues' | 'terms' | 'presence' | 'nothing';
  /**
   * Whether it plainly asks for every document, or for none. A by-query task refuses a query that asks for "some"
   * and resolves to all, or resolves to none under a negation.
   */
  readonly asksFor: (query: Query<Kind>) => 'all' | 'none' | 'some';
  /** Whether it can hold a negation of its own, as a query string can. Its fields must then be in every index. */
  readonly mayNegate: boolean;
  /**
   * Whether an API key's filter may have it, and then which options it may not. Allow it only if it reads one field
   * at most, and its answer for a document depends on no other document.
   */
  readonly keyFilter: 'refused' | { readonly refusedOptions: readonly string[] };
}

/** The queries that one member of a compound query holds. */
export interface ClauseList<Role extends string = string> {
  readonly role: Role;
  readonly queries: readonly Query[];
  /** Whether matching one of them counts against a document. */
  readonly isNegated: boolean;
  /** Set if they are matched against the items of this nested list. */
  readonly nestedPath?: string;
}

/** A kind that is made of other queries. It can resolve only those that `clauses` lists, so the guards see them all. */
export interface CompoundKind<
  Kind extends QueryKindName,
  Role extends string = string,
> extends AnyKind<Kind> {
  readonly clauses: (query: Query<Kind>) => readonly ClauseList<Role>[];
  readonly resolve: (
    query: Query<Kind>,
    resolveClauses: (role: Role) => ResolvedQuery[],
    resolution: Resolution,
  ) => ResolvedQuery;
  /** Whether an API key's filter may have it, and then how to tell that it would hide no document. */
  readonly keyFilter:
    | 'refused'
    | { readonly matchesAll: (query: Query<Kind>, clauseMatchesAll: (clause: Query) => boolean) => boolean };
}

export const alwaysRestricts = (): void => undefined;

export function restrictsNothing(what: string, hint: string, field?: string): KalendsError {
  const message = `The query has ${what}, so it would match more than it seems to.`;
  return new KalendsError('INVALID_QUERY', message, { field, hint });
}

/** The `checkRestricts` of a kind that matches any item of a list. An empty list excludes nothing. */
export function checkNegatedList(kind: QueryKindName, list: readonly unknown[], isNegated: boolean): void {
  if (!isNegated || list.length > 0) return;
  throw restrictsNothing(
    `an empty "${kind}" under "mustNot"`,
    'Leave the clause out if it excludes nothing.',
  );
}
