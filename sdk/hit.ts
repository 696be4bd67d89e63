import type {
  DocValueFieldInput,
  HighlightInput,
  ScriptInput,
  SearchQuery,
  SourceFieldInput,
} from './generated/operations.ts';
import { asDouble } from './json.ts';

/** What each hit of a search or a scroll brings beside its document. */
export interface HitOptions {
  /** Fields whose indexed values each hit brings: paths, wildcards, or dates with a format and a zone. */
  readonly docValues?: readonly (string | DocValueFieldInput)[];
  /** Fields of any type whose values each hit brings, as their mappings read them from the source. */
  readonly fields?: readonly (string | SourceFieldInput)[];
  /** Which fields to mark the matches in, and how. `{}` takes all, as escaped HTML. */
  readonly highlight?: HighlightInput | null;
  /** Has each hit tell the names of the clauses that it matches. */
  readonly matchedQueries?: boolean;
  /** Values to compute for each hit, by name: a script, or its source alone. */
  readonly scriptFields?: Readonly<Record<string, string | ScriptInput>>;
}

type Edge = Omit<SearchQuery['search']['edges'][number], 'cursor'>;

export interface HitList {
  readonly edges: readonly Edge[];
  readonly maxScore?: number | null;
}

/** A page, a list of inner hits or a bucket's top hits, with its edges turned into hits. */
export function withHits({ edges, ...list }: HitList): object {
  return { ...list, ...(list.maxScore && { maxScore: asDouble(list.maxScore) }), hits: edges.map(toHit) };
}

function toHit({ node, highlights, innerHits, ...edge }: Edge): object {
  const byField = highlights?.map(({ field, fragments }) => [field, fragments] as const);
  const lists = innerHits?.map(({ name, ...list }) => [name, withHits(list)] as const);
  return {
    ...node,
    ...edge,
    score: asDouble(edge.score),
    ...(byField && { highlights: Object.fromEntries(byField) }),
    ...(lists && { innerHits: Object.fromEntries(lists) }),
  };
}
