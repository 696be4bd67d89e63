import type { CompositeSource, SourceDefinition } from '../../../engine/aggregations/composite-sources.ts';
import { bucketsIn, type KeyPart } from '../../../engine/aggregations/result.ts';
import type { JsonReader } from '../../../json/reader.ts';
import { quote } from '../../../json/stringify.ts';
import { type JsonValue, objectFrom } from '../../../json/value.ts';
import { traitsOf } from '../../../mapping/field-types.ts';
import { Members } from '../../members.ts';
import { lookUp, type Parser, readValues } from '../parser.ts';
import { geohashGrid, geotileGrid } from './geo.ts';
import { dateHistogram, histogram } from './histograms.ts';

/** A source is read as the aggregation of its name, once it is rid of the options that only sources have. */
const SOURCES = {
  terms: (body) => ({ kind: 'terms', options: { ...readValues(body, [])[0], dropsNanos: true } }),
  histogram: (body) => histogram(body, []).definition,
  date_histogram: (body) => dateHistogram(body, []).definition,
  geohash_grid: (body) => geohashGrid(body, []).definition,
  geotile_grid: (body) => geotileGrid(body, []).definition,
} satisfies Record<string, (body: JsonReader) => SourceDefinition>;
const OWN_OPTIONS = ['order', 'missing_bucket', 'missing_order'];
/** Those aggregations choose among their buckets with these. A composite has every bucket. */
const CHOOSING = ['min_doc_count', 'keyed', 'extended_bounds', 'hard_bounds', 'size', 'shard_size'];

export const composite: Parser<'composite'> = (body) => {
  const members = new Members(body, ['sources', 'size', 'after']);
  const sources = members.required('sources').items().map(readSource);
  const isFormatted = sources.map(({ options }) => 'format' in options && options.format !== undefined);
  const keyOf = (parts: readonly KeyPart[]): object =>
    objectFrom(parts.map((part, at) => [part.name, printKey(part, isFormatted[at])]));
  const options = {
    sources,
    first: members.get('size')?.integer(1),
    afterKey: members.read('after', (after) => new Map(Object.entries(after.object()))),
  };

  return {
    definition: { kind: 'composite', options },
    render(results, name, contents) {
      const { buckets, page } = bucketsIn(results, name);
      const lossy = page?.lastKey?.find((part, at) => isFormatted[at] && !page.readsBack(at));
      if (lossy) {
        throw body.error(
          `has a "format" that loses part of the key of ${quote(lossy.name)}, so the next page could not start there`,
          'Use a format with the whole date and time, and its offset, or leave "format" out.',
        );
      }
      return {
        after_key: page?.lastKey && keyOf(page.lastKey),
        buckets: buckets.map((bucket) => ({ key: keyOf(bucket.parts ?? []), ...contents(bucket) })),
      };
    },
  };
};

/** A number or a date is printed only if the source has a format. */
function printKey({ value, display }: KeyPart, isFormatted = false): JsonValue {
  const isPrinted = isFormatted || typeof value === 'string' || traitsOf(display.type).isBoolean;
  return value !== null && isPrinted ? display.print(value) : value;
}

function soleMember(given: JsonReader, expected: string, known?: readonly string[]): [string, JsonReader] {
  const [sole, other] = given.members(known);
  if (sole && !other) return sole;
  throw given.mustBe(expected);
}

function readSource(given: JsonReader): CompositeSource {
  const [name, named] = soleMember(given, 'a list of objects that each name one source');
  const [type, body] = soleMember(named, 'an object with exactly one kind of source', Object.keys(SOURCES));
  const entries = Object.entries(body.object());
  const refused = entries.find(([key]) => CHOOSING.includes(key));
  if (refused) throw body.error(`does not support ${quote(refused[0])}`, 'Narrow the query instead.');
  const part = (isOwn: boolean): JsonReader =>
    body.with(objectFrom(entries.filter(([key]) => OWN_OPTIONS.includes(key) === isOwn)));

  const own = new Members(part(true), OWN_OPTIONS);
  const direction = own.get('order')?.choice(['asc', 'desc'] as const);
  const hasMissing = own.get('missing_bucket')?.boolean() ?? false;
  const place = own.get('missing_order')?.choice(['first', 'last', 'default'] as const) ?? 'default';
  if (place !== 'default' && !hasMissing)
    throw body.error('has a "missing_order" and no missing bucket', 'Add "missing_bucket": true.');
  const usual = direction === 'desc' ? 'last' : 'first';
  const missingBucket = !hasMissing ? undefined : place === 'default' ? usual : place;
  return { ...lookUp(named.with(type), SOURCES)(part(false)), name, direction, missingBucket };
}
