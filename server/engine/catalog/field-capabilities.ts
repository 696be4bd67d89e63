import { getOrCreate, groupBy } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { matchesAnyGlob } from '../../common/glob.ts';
import { mapPaced } from '../../common/pace.ts';
import type { JsonObject, JsonValue } from '../../json/value.ts';
import { ancestorsOf } from '../../mapping/paths.ts';
import type { Query } from '../../query/query.ts';
import { countIn } from '../../search/count.ts';
import type { SearchContext } from '../search/running.ts';
import { type SearchRequest, withSearch } from '../search/search.ts';
import type { IndexDefinition } from './catalog.ts';
import { resolveIndexes } from './resolve.ts';

/** Each name is tested against every field of each index. */
const MAX_NAMES = 1000;

export interface CapabilitiesRequest extends Omit<SearchRequest, 'query'> {
  /** Paths and wildcards. */
  readonly fields: readonly string[];
  /** Also says which indexes lack a field that others have. */
  readonly includeUnmapped?: boolean;
  /** Leaves out the indexes in which no document matches. */
  readonly indexFilter?: Query;
  /** Tells types that behave alike, such as `wildcard` and `keyword`, by one name, as Elasticsearch does. */
  readonly byFamily?: boolean;
}

/** A field in the indexes where it has one type. */
export interface TypeCapabilities {
  /** `unmapped` stands for the indexes that lack the field. */
  readonly type: string;
  readonly indexes: readonly string[];
  readonly nonSearchableIndexes: readonly string[];
  readonly nonAggregatableIndexes: readonly string[];
  /** The values that its indexes have under each key of their `meta`. */
  readonly meta: Readonly<Record<string, JsonValue[]>>;
}

export interface FieldCapabilities {
  readonly path: string;
  readonly isMetadata: boolean;
  /** More than one if the indexes disagree. */
  readonly types: readonly TypeCapabilities[];
}

export interface Capabilities {
  readonly indexes: readonly string[];
  /** In order of path. */
  readonly fields: readonly FieldCapabilities[];
}

/** One field in one index. */
interface Usage {
  readonly index: string;
  readonly path: string;
  readonly type: string;
  readonly isSearchable?: boolean;
  readonly isAggregatable?: boolean;
  readonly meta?: JsonObject;
}

const METADATA = new Map<string, Pick<Usage, 'isSearchable' | 'isAggregatable'>>([
  ['_id', { isSearchable: true }],
  ['_ignored', { isSearchable: true }],
  ['_index', { isSearchable: true, isAggregatable: true }],
  ['_routing', { isSearchable: true }],
  ['_seq_no', {}],
  ['_source', {}],
  ['_version', {}],
]);

const FAMILIES: Readonly<Partial<Record<string, string>>> = {
  constant_keyword: 'keyword',
  wildcard: 'keyword',
  match_only_text: 'text',
};

/** What searches can do with the fields of some indexes, and where those disagree. */
export async function fieldCapabilities(
  context: SearchContext,
  request: CapabilitiesRequest,
): Promise<Capabilities> {
  const { length } = request.fields;
  if (length === 0 || length > MAX_NAMES) {
    const message = `"fields" must have 1 to ${MAX_NAMES} names, and has ${length}.`;
    throw new KalendsError('INVALID_ARGUMENT', message, {
      field: 'fields',
      hint: 'Use a wildcard such as "*".',
    });
  }
  const indexes = await indexesOf(context, request);
  const names = indexes.map(({ name }) => name);
  const byPath = new Map<string, Usage[]>();
  await mapPaced(indexes, (index) => {
    for (const usage of usagesIn(index, request)) getOrCreate(byPath, usage.path, () => []).push(usage);
  });
  const fields = await mapPaced([...byPath.keys()].sort(), (path) => {
    const mapped = byPath.get(path) ?? [];
    const having = new Set(mapped.map(({ index }) => index));
    const lacking = request.includeUnmapped ? names.filter((name) => !having.has(name)) : [];
    const usages = [...mapped, ...lacking.map((index) => ({ index, path, type: 'unmapped' }))];
    const types = [...groupBy(usages, ({ type }) => type)].map(([type, own]) => merged(type, own));
    return { path, isMetadata: METADATA.has(path), types };
  });
  return { indexes: names, fields };
}

async function indexesOf(context: SearchContext, request: CapabilitiesRequest): Promise<IndexDefinition[]> {
  const { indexFilter: query } = request;
  if (!query) {
    const reached = resolveIndexes(
      await context.catalog.current(),
      request.index,
      context.access.read,
      request,
    );
    return reached.map(({ index }) => index);
  }
  return withSearch(context, { ...request, query }, (search) =>
    search.run(async (targets) => {
      const matching: IndexDefinition[] = [];
      for (const target of targets) if ((await countIn(target)) > 0) matching.push(target.index);
      return matching;
    }),
  );
}

/** The fields that are asked for, with the objects around them. */
function usagesIn(
  { name: index, mapping }: IndexDefinition,
  { fields, byFamily }: CapabilitiesRequest,
): Usage[] {
  const named = mapping.state.entries.filter(({ path }) => matchesAnyGlob(fields, path));
  const paths = new Set(named.flatMap(({ path }) => [path, ...ancestorsOf(path)]));
  const mapped = [...paths].flatMap((path): Usage[] => {
    const field = mapping.field(path);
    if (!field) return [{ index, path, type: mapping.entry(path)?.type ?? 'object' }];
    // The field that a multi-field belongs to is no object around it.
    if (!matchesAnyGlob(fields, path)) return [];
    const type = (byFamily ? FAMILIES[field.type] : undefined) ?? field.type;
    const { isSearchable, can, parameters } = field;
    return [{ index, path, type, isSearchable, isAggregatable: can.aggregation, meta: parameters.meta }];
  });
  const metadata = [...METADATA].filter(([path]) => matchesAnyGlob(fields, path));
  return [...mapped, ...metadata.map(([path, can]) => ({ index, path, type: path, ...can }))];
}

function merged(type: string, usages: readonly Usage[]): TypeCapabilities {
  const indexesWhere = (test: (usage: Usage) => boolean): string[] =>
    usages.filter(test).map(({ index }) => index);
  const byKey = groupBy(
    usages.flatMap(({ meta = {} }) => Object.entries(meta)),
    ([key]) => key,
  );
  return {
    type,
    indexes: usages.map(({ index }) => index),
    nonSearchableIndexes: indexesWhere(({ isSearchable }) => !isSearchable),
    nonAggregatableIndexes: indexesWhere(({ isAggregatable }) => !isAggregatable),
    meta: Object.fromEntries(
      [...byKey].map(([key, all]) => [key, [...new Set(all.map(([, value]) => value))].sort()]),
    ),
  };
}
