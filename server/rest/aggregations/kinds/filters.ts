import { itemAt } from '../../../common/collections.ts';
import { bucketsIn } from '../../../engine/aggregations/result.ts';
import type { JsonReader } from '../../../json/reader.ts';
import { isJsonArray, objectFrom } from '../../../json/value.ts';
import type { Query } from '../../../query/query.ts';
import { readQuery } from '../../dsl/query-dsl.ts';
import { Members } from '../../members.ts';
import { type ParsedAggregation, type Parser, readValues } from '../parser.ts';

const queryIn = ({ value, name }: JsonReader): Query => readQuery(value, name);

const renderSingle: ParsedAggregation['render'] = (results, name, contents) =>
  contents(itemAt(bucketsIn(results, name).buckets, 0));

/** `filter` is what the bucket's documents match, for an order that names it. */
function singleBucket(filter: Query): Omit<ParsedAggregation, 'definition'> {
  return {
    render: renderSingle,
    measureOf: (value = 'doc_count') => (value === 'doc_count' ? { by: 'count', filter } : undefined),
  };
}

export const filter: Parser<'filter'> = (body) => {
  const query = queryIn(body);
  return { definition: { kind: 'filter', options: { query } }, ...singleBucket(query) };
};

export const global: Parser<'global'> = (body) => {
  body.members([]);
  return { definition: { kind: 'global', options: {} }, ...singleBucket({ kind: 'matchAll' }) };
};

export const missing: Parser<'missing'> = (body) => {
  const [values] = readValues(body, []);
  const definition = { kind: 'missing', options: values } as const;
  if (values.field === undefined || values.script) return { definition, render: renderSingle };
  const lacking: Query = { kind: 'bool', mustNot: [{ kind: 'exists', field: values.field }] };
  return {
    definition,
    ...singleBucket(values.missing === undefined ? lacking : { kind: 'matchNone' }),
  };
};

export const filters: Parser<'filters'> = (body) => {
  const members = new Members(body, ['filters', 'other_bucket', 'other_bucket_key']);
  const given = members.required('filters');
  const isList = isJsonArray(given.value);
  const named = isList
    ? given.items().map((item, position) => [String(position), item] as const)
    : [...given.members()];
  const otherKey = members.text('other_bucket_key');
  const hasOther = members.get('other_bucket')?.boolean() ?? otherKey !== undefined;

  return {
    definition: {
      kind: 'filters',
      options: {
        filters: named.map(([key, query]) => ({ key, query: queryIn(query) })),
        otherKey: hasOther ? ((isList ? undefined : otherKey) ?? '_other_') : undefined,
      },
    },
    render(results, name, contents) {
      const { buckets } = bucketsIn(results, name);
      return {
        buckets: isList
          ? buckets.map(contents)
          : objectFrom(buckets.map((one) => [String(one.key), contents(one)])),
      };
    },
  };
};
