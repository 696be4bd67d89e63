import { isFailure } from '../../../common/errors.ts';
import type { TopOptions } from '../../../engine/aggregations/kinds/terms.ts';
import { bucketsIn } from '../../../engine/aggregations/result.ts';
import type { JsonReader } from '../../../json/reader.ts';
import { isJsonArray, type JsonValue } from '../../../json/value.ts';
import { traitsOf } from '../../../mapping/field-types.ts';
import { RestError } from '../../errors.ts';
import type { Members } from '../../members.ts';
import { readOrder } from '../order.ts';
import { asString, type NamedAggregation, type Parser, readValues } from '../parser.ts';

/** These trade accuracy or memory across shards. Counts are exact here, so they are only checked. */
const TUNING = ['shard_size', 'shard_min_doc_count', 'execution_hint', 'collect_mode'];
export const TOP_OPTIONS = ['size', 'min_doc_count', 'order', 'show_term_doc_count_error', ...TUNING];
const PATTERN_OPTIONS = ['includeRegexp', 'excludeRegexp'];

/** Also returns each bucket's error in its count, if that is asked for. */
export function readTop(
  members: Members,
  children: readonly NamedAggregation[],
): [TopOptions, 0 | undefined] {
  members.get('shard_size')?.integer(1);
  members.get('shard_min_doc_count')?.integer(0);
  members.get('execution_hint')?.choice(['map', 'global_ordinals']);
  members.get('collect_mode')?.choice(['depth_first', 'breadth_first']);
  const error = members.get('show_term_doc_count_error')?.boolean() ? 0 : undefined;
  const top = {
    size: members.get('size')?.integer(1),
    minCount: members.get('min_doc_count')?.integer(0),
    order: members.read('order', (order) => readOrder(order, children)),
  };
  return [top, error];
}

export const terms: Parser<'terms'> = (body, children) => {
  const [values, members] = readValues(body, ['include', 'exclude', ...TOP_OPTIONS]);
  const [top, error] = readTop(members, children);
  const [include, includeRegexp] = members.read('include', readSelection) ?? [];
  const [exclude, excludeRegexp] = members.read('exclude', readSelection) ?? [];

  return {
    definition: {
      kind: 'terms',
      options: {
        ...values,
        ...top,
        include,
        includeRegexp,
        exclude,
        excludeRegexp,
        dropsNanos: true,
      },
    },
    render(results, name, contents) {
      const { buckets, otherCount, display } = bucketsIn(results, name);
      return {
        doc_count_error_upper_bound: 0,
        sum_other_doc_count: otherCount,
        buckets: buckets.map((bucket) => ({
          ...(typeof bucket.key === 'string'
            ? { key: display?.print(bucket.key) }
            : { key: bucket.key, key_as_string: asString(bucket.key, display, values) }),
          doc_count_error_upper_bound: error,
          ...contents(bucket),
        })),
      };
    },
    typedKeyOf(results, name) {
      const type = bucketsIn(results, name).display?.type ?? 'keyword';
      return traitsOf(type).sortsAsString ? 'sterms' : traitsOf(type).isFloat ? 'dterms' : 'lterms';
    },
  };
};

/** Elasticsearch finds that a field takes no pattern only while it runs, and reports that as its own failure. */
export function asTermsFailure(error: unknown): unknown {
  const isMisfit =
    isFailure(error) && error.code === 'INVALID_QUERY' && PATTERN_OPTIONS.includes(error.details.field ?? '');
  return isMisfit ? new RestError(error, { status: 500, type: 'aggregation_execution_exception' }) : error;
}

function readSelection(given: JsonReader): [list?: readonly JsonValue[], pattern?: string] {
  if (isJsonArray(given.value)) return [given.value];
  if (typeof given.value === 'string') return [undefined, given.value];
  throw given.mustBe('a list of values or a regular expression');
}
