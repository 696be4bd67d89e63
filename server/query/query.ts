import type { Calendar } from '../dates/calendar-units.ts';
import type { JsonValue } from '../json/value.ts';
import type { Comparison } from '../mapping/value.ts';

// This folder turns a query into what search/ executes, and does no I/O.
//
// - A `Query` is plain data that names fields. Each kind has a module in kinds/, which says all that is known of it:
//   kind.ts defines what that is, and all-kinds.ts lists them.
// - resolve.ts resolves a query against one index (scope.ts) into a condition and a score (resolved.ts). The kinds
//   build those with condition.ts, score.ts, values.ts and text/, and find their fields with field-names.ts.
// - clauses.ts walks an unresolved query, for the guards on API keys and by-query tasks. leaves.ts, describe.ts and
//   matched-tokens.ts read a resolved one, for those guards, for `explain` and for highlighting.
// - sort.ts and cursor.ts do for a sort what the rest does for a query.

/**
 * The members of each kind of query, by the kind's name. Each module in kinds/ adds its own with `declare module`,
 * and the compiler then asks for that kind in every table. Aliases, keys and tasks store these names.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- The kinds' modules fill it.
export interface QueryMembers {}

export type QueryKindName = keyof QueryMembers;

/** What every kind of query takes. */
export interface QueryOptions {
  readonly boost?: number;
  /** A hit can tell the names of the clauses that it matches. */
  readonly name?: string;
  /** Sets `Scope.strict` for this clause and all under it. It is part of the query so that it is stored with it. */
  readonly strict?: true;
}

/** A query as plain JSON data. Every API lowers its own form to this. `Query<'term'>` is one kind of it. */
export type Query<Kind extends QueryKindName = QueryKindName> = {
  [Name in Kind]: { readonly kind: Name } & QueryMembers[Name] & QueryOptions;
}[Kind];

/** Bounds as the caller wrote them. One that is absent or `null` is open. */
export type Bounds = Readonly<Partial<Record<Comparison, JsonValue>>>;

/** How the dates in a query are read, where that differs from their field's way. */
export interface DateOptions extends Calendar {
  readonly format?: string;
  readonly timeZone?: string;
}

export const MATCH_ALL: Query = { kind: 'matchAll' };
