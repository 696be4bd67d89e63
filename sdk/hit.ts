import type { DocValueFieldInput, HighlightInput, ScriptInput, SearchQuery } from './generated/operations.ts';

/** What each hit of a search or a scroll brings beside its document. */
export interface HitOptions {
  /** Fields whose indexed values each hit brings: paths, wildcards, or dates with a format and a zone. */
  readonly docValues?: readonly (string | DocValueFieldInput)[];
  /** Which fields to mark the matches in, and how. `{}` takes all, as escaped HTML. */
  readonly highlight?: HighlightInput | null;
  /** Has each hit tell the names of the clauses that it matches. */
  readonly matchedQueries?: boolean;
  /** Values to compute for each hit, by name: a script, or its source alone. */
  readonly scriptFields?: Readonly<Record<string, string | ScriptInput>>;
}

export function toHit({
  node,
  highlights,
  innerHits,
  ...edge
}: Omit<SearchQuery['search']['edges'][number], 'cursor'>): object {
  const byField = highlights?.map(({ field, fragments }) => [field, fragments] as const);
  const lists = innerHits?.map(
    ({ name, edges, ...list }) => [name, { ...list, hits: edges.map(toHit) }] as const,
  );
  return {
    ...node,
    ...edge,
    ...(byField && { highlights: Object.fromEntries(byField) }),
    ...(lists && { innerHits: Object.fromEntries(lists) }),
  };
}
