import type { AggregationDefinition, AggregationKind } from '../../engine/aggregations/aggregation.ts';
import type { BucketOrder, ValuesOptions } from '../../engine/aggregations/options.ts';
import type {
  GapPolicy,
  Input,
  StepDefinition,
  Summary,
} from '../../engine/aggregations/pipelines/pipeline.ts';
import type { Bucket, Display, Results } from '../../engine/aggregations/result.ts';
import type { Search } from '../../engine/search/search.ts';
import type { JsonReader } from '../../json/reader.ts';
import type { JsonValue } from '../../json/value.ts';
import { type FieldType, traitsOf } from '../../mapping/field-types.ts';
import type { Value } from '../../mapping/value.ts';
import { Members } from '../members.ts';
import { readText } from '../params.ts';
import { readScript } from '../scripts/read-script.ts';

/** The engine's name for each number of a result, by Elasticsearch's. */
export type NumberNames = Readonly<Record<string, string>>;

/** Renders a bucket's count and the aggregations in it. */
export type RenderContents = (bucket: Bucket) => object;

/** One aggregation of a request: what to ask the engine, and how to give Elasticsearch's form to its result. */
export interface ParsedAggregation<Kind extends AggregationKind = AggregationKind> {
  readonly definition: AggregationDefinition<Kind>;
  /** Its own result is the one under `name`. */
  readonly render: (results: Results, name: string, contents: RenderContents) => object;
  /** Completes what `render` has returned, once that has been called for every bucket. */
  finish?(search: Search, totalAsInt: boolean): Promise<void>;
  /** What `typed_keys` calls it, if not by its `type`. */
  typedKeyOf?(results: Results, name: string): string;
  /** What the path of a pipeline can name in a metric. */
  readonly numbers?: NumberNames;
  /** What an order means by a path that ends here, with or without the name of a value. */
  measureOf?(value: string | undefined): BucketOrder | undefined;
}

/** The `aggs` of a search, or of an aggregation. */
export interface Contents {
  readonly children: readonly NamedAggregation[];
  readonly pipelines: readonly NamedPipeline[];
}

export interface NamedAggregation extends ParsedAggregation, Contents {
  readonly name: string;
  /** Elasticsearch's name for its kind, such as `date_histogram`. */
  readonly type: string;
  readonly meta: JsonValue | undefined;
}

/** Reads the body of one type of aggregation. It gets those nested in it, since an order may name them. */
export type Parser<Kind extends AggregationKind = AggregationKind> = (
  body: JsonReader,
  children: readonly NamedAggregation[],
) => ParsedAggregation<Kind>;

/** What a path can name in one bucket. */
export interface Surroundings extends Contents {
  /** The aggregation that the bucket belongs to. */
  readonly owner?: NamedAggregation;
}

export interface PathInput extends Input {
  /** The aggregation or pipeline that the path starts with. */
  readonly needs?: string;
}

interface ParsedPipeline {
  readonly gaps: GapPolicy;
  /** What a path can name in its result. */
  readonly numbers: NumberNames;
  /** What `typed_keys` calls it, if not `simple_value`. */
  readonly typedKey?: string;
  /** Absent if it only drops or reorders buckets. */
  readonly render?: (results: Results, name: string) => object;
}

/** Elasticsearch's "parent pipeline", which works on the buckets of the aggregation that it stands in. */
export interface ParsedStep extends ParsedPipeline {
  /** Whether that must be a histogram with no bucket left out. */
  readonly needsSeries?: true;
  readonly toStep: (follow: (path: JsonReader) => PathInput) => StepDefinition;
}

/** Elasticsearch's "sibling pipeline", which sums up the buckets of an aggregation beside it. */
export interface ParsedSummary extends ParsedPipeline {
  readonly toSummary: (around: Surroundings) => Omit<Summary, 'name' | 'gaps'>;
}

/** Its paths are followed later, once all that they may name has been read. */
export type PipelineParser = (body: JsonReader) => ParsedStep | ParsedSummary;

export type NamedPipeline = (ParsedStep | ParsedSummary) & {
  readonly name: string;
  readonly body: JsonReader;
  readonly meta: JsonValue | undefined;
};

const VALUE_TYPES = {
  string: 'keyword',
  long: 'long',
  integer: 'long',
  short: 'long',
  byte: 'long',
  double: 'double',
  float: 'double',
  number: 'double',
  numeric: 'double',
  date: 'date',
  ip: 'ip',
  boolean: 'boolean',
} as const satisfies Record<string, FieldType>;

export const readValueType = (type: JsonReader): FieldType => lookUp(type, VALUE_TYPES);

/** Reads the options that every aggregation of a field has. It returns the members too, for reading `others`. */
export function readValues(body: JsonReader, others: readonly string[]): [ValuesOptions, Members] {
  const members = new Members(body, [
    'field',
    'script',
    'missing',
    'format',
    'time_zone',
    'value_type',
    ...others,
  ]);
  const values = {
    field: members.get('script') ? members.text('field') : readText(members.required('field')),
    script: members.read('script', readScript),
    missing: members.get('missing')?.value,
    format: members.text('format'),
    timeZone: members.text('time_zone'),
    valueType: members.read('value_type', readValueType),
  };
  return [values, members];
}

export function lookUp<Key extends string, Found>(
  word: JsonReader,
  table: Readonly<Record<Key, Found>>,
): Found {
  return table[word.choice(Object.keys(table) as Key[])];
}

/** The `…_as_string` of a value. A number has none unless the request gave a format. */
export function asString(
  value: Value | undefined,
  display: Display | undefined,
  { format }: ValuesOptions,
): string | undefined {
  if (value === undefined || !display || (traitsOf(display.type).isNumber && format === undefined))
    return undefined;
  if (traitsOf(display.type).isBoolean) return String(value !== 0);
  const printed = display.print(traitsOf(display.type).isNumber ? value : Math.trunc(Number(value)));
  return typeof printed === 'string' ? printed : undefined;
}
