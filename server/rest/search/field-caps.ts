import { fieldCapabilities, type FieldCapabilities } from '../../engine/catalog/field-capabilities.ts';
import { asParsing } from '../dsl/query-dsl.ts';
import { INDEX_PARAMS } from '../index-params.ts';
import { Members } from '../members.ts';
import type { Route } from '../route.ts';
import { readStrings } from '../source-params.ts';
import { queryIn, refusal } from './body.ts';
import { searchedIn } from './url-params.ts';

export const fieldCapsRoute: Route = {
  methods: ['GET', 'POST'],
  paths: ['/_field_caps', '/{index}/_field_caps'],
  params: [...INDEX_PARAMS, 'fields', 'include_unmapped'],
  takesBody: true,
  async handle({ context, params, body, signal }) {
    const reader = body.reader();
    const members = asParsing(() => new Members(reader, ['fields', 'index_filter']));
    if (params.has('fields') && members.get('fields'))
      throw refusal('fields', 'is in both the URL and the body');
    const { indexes, fields } = await fieldCapabilities(context, {
      ...searchedIn(params, signal),
      fields: params.list('fields') ?? members.read('fields', readStrings) ?? [],
      includeUnmapped: params.boolean('include_unmapped'),
      indexFilter: queryIn(members, 'index_filter'),
      byFamily: true,
    });
    const byPath = fields.map((field) => [field.path, renderTypes(field)] as const);
    return { body: { indices: indexes, fields: Object.fromEntries(byPath) } };
  },
};

/** Elasticsearch lists indexes only where they differ from one another. */
function renderTypes({ types, isMetadata }: FieldCapabilities): object {
  const rendered = types.map(({ type, indexes, nonSearchableIndexes, nonAggregatableIndexes, meta }) => {
    const ifSome = (some: readonly string[]): readonly string[] | undefined =>
      some.length > 0 && some.length < indexes.length ? some : undefined;
    const capabilities = {
      type,
      metadata_field: isMetadata,
      searchable: nonSearchableIndexes.length === 0,
      aggregatable: nonAggregatableIndexes.length === 0,
      indices: types.length > 1 ? indexes : undefined,
      non_searchable_indices: ifSome(nonSearchableIndexes),
      non_aggregatable_indices: ifSome(nonAggregatableIndexes),
      meta: Object.keys(meta).length > 0 ? meta : undefined,
    };
    return [type, capabilities] as const;
  });
  return Object.fromEntries(rendered);
}
