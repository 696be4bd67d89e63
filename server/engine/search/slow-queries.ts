import type { Log } from '../../log/log.ts';
import { kindOf } from '../../query/all-kinds.ts';
import type { Query } from '../../query/query.ts';
import type { SearchLabel } from '../../store/search-layout.ts';
import type { Trace } from '../trace.ts';

const MAX_SHAPE_LENGTH = 2000;

/** As much of an aggregation as the log shows. */
interface Aggregation {
  readonly kind: string;
  readonly options: object;
  readonly aggregations?: readonly Aggregation[];
}

/** What a search was asked to do. */
export interface LoggedSearch {
  query?: Query;
  postFilter?: Query;
  sort?: readonly { readonly field: string }[];
  aggregations?: Aggregation[];
}

/** Logs the searches that take long, by their shape: kinds and fields, and none of the caller's values. */
export class SlowQueries {
  count = 0;
  readonly #threshold: number;

  constructor(threshold = Infinity) {
    this.#threshold = threshold;
  }

  /** For a search that has just ended. */
  consider(
    { log, trace }: { readonly log: Log; readonly trace: Trace },
    { index, startedAt }: SearchLabel,
    logged: LoggedSearch,
  ): void {
    const millis = Date.now() - startedAt;
    if (millis < this.#threshold) return;
    this.count++;
    const { query, postFilter, sort, aggregations } = logged;
    const shapes = {
      query: query && queryShape(query),
      postFilter: postFilter && queryShape(postFilter),
      sort: sort?.map(({ field }) => field).join(', '),
      aggregations: aggregations && listShape(aggregations.map(aggregationShape)),
    };
    const brief = Object.entries(shapes).map(([part, shape]) => [
      part,
      shape ? shape.slice(0, MAX_SHAPE_LENGTH) : undefined,
    ]);
    log.warn({ operation: trace.operation, index, millis, ...Object.fromEntries(brief) }, 'Slow query');
  }
}

/** Such as `bool(must: match(title); filter: range(date), 3×term(genre))`. */
function queryShape(query: Query): string {
  const kind = kindOf(query);
  if (!('clauses' in kind))
    return `${query.kind}(${kind.field(query) ?? kind.fields?.(query)?.join(', ') ?? ''})`;
  const lists = kind.clauses(query);
  const parts = lists
    .filter(({ queries }) => queries.length > 0)
    .map(({ role, queries }) => (lists.length > 1 ? `${role}: ` : '') + listShape(queries.map(queryShape)));
  return `${query.kind}(${parts.join('; ')})`;
}

/** Without its name, which is the caller's text. */
function aggregationShape({ kind, options, aggregations: nested = [] }: Aggregation): string {
  const own = `${kind}(${'field' in options && typeof options.field === 'string' ? options.field : ''})`;
  return nested.length === 0 ? own : `${own} { ${listShape(nested.map(aggregationShape))} }`;
}

function listShape(shapes: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const shape of shapes) counts.set(shape, (counts.get(shape) ?? 0) + 1);
  return [...counts].map(([shape, count]) => (count === 1 ? shape : `${count}×${shape}`)).join(', ');
}
