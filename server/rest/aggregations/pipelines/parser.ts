import {
  GAP_POLICIES,
  type GapPolicy,
  type StepDefinition,
  type Summary,
} from '../../../engine/aggregations/pipelines/pipeline.ts';
import type { MetricValues, Results } from '../../../engine/aggregations/result.ts';
import type { JsonReader } from '../../../json/reader.ts';
import { type JsonValue, objectFrom } from '../../../json/value.ts';
import { decimalFormat } from '../../../text/number-format.ts';
import type { Members } from '../../members.ts';
import type { NumberNames } from '../parser.ts';
import { Path, type PathInput, type Surroundings } from './path.ts';

interface Parsed {
  readonly gaps: GapPolicy;
  /** What a path can name in its result. */
  readonly numbers: NumberNames;
  /** What `typed_keys` calls it. */
  readonly typedKey?: string;
  /** Absent if it only drops or reorders buckets. */
  readonly render?: (results: Results, name: string) => object;
}

/** Elasticsearch's "parent pipeline", which works on the buckets of the aggregation that it stands in. */
export interface ParsedStep extends Parsed {
  /** Whether that must be a histogram with no bucket left out. */
  readonly needsSeries?: true;
  readonly toStep: (follow: (path: JsonReader) => PathInput) => StepDefinition;
}

/** Elasticsearch's "sibling pipeline", which sums up the buckets of an aggregation beside it. */
export interface ParsedSummary extends Parsed {
  readonly toSummary: (around: Surroundings) => Omit<Summary, 'name' | 'gaps'>;
}

/** Its paths are followed later, once all that they may name has been read. */
export type PipelineParser = (body: JsonReader) => ParsedStep | ParsedSummary;

export type NamedPipeline = (ParsedStep | ParsedSummary) & {
  readonly name: string;
  readonly body: JsonReader;
  readonly meta: JsonValue | undefined;
};

export const readGaps = (members: Members): GapPolicy =>
  members.get('gap_policy')?.choice(GAP_POLICIES) ?? 'skip';

/** A list of one path will do too. */
export function readSolePath(members: Members): JsonReader {
  const given = members.required('buckets_path');
  const [path, other] = given.items();
  if (path && !other) return path;
  throw given.mustBe('one path');
}

export const pathIn = (members: Members): Path => new Path(readSolePath(members));

/** Renders the numbers of a result under Elasticsearch's names, and with a `format` as text too. */
export function numbersRenderer(members: Members): (values: MetricValues, names: NumberNames) => object {
  const format = members.read('format', (given) => decimalFormat(given.string()));
  return (values, names) => {
    const numbers = Object.entries(names).map(([name, own]) => [name, values[own] ?? null] as const);
    const texts = numbers.flatMap(([name, value]) =>
      format && value !== null && name !== 'count' ? [[`${name}_as_string`, format(value)] as const] : [],
    );
    return objectFrom<unknown>([...numbers, ...texts]);
  };
}
