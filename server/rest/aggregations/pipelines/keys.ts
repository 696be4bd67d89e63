import { getOrCreate } from '../../../common/collections.ts';
import {
  type Bucket,
  bucketsIn,
  type BucketsResult,
  type Results,
} from '../../../engine/aggregations/result.ts';
import { stringifyJson } from '../../../json/stringify.ts';
import type { JsonValue } from '../../../json/value.ts';
import { traitsOf } from '../../../mapping/field-types.ts';
import { doubleText } from '../../../text/number-format.ts';
import type { NamedAggregation } from '../parser.ts';

interface Rendered {
  readonly key?: JsonValue;
  readonly key_as_string?: string;
  readonly bucket: Bucket;
}

/** Many paths may pick from one long list. */
const known = new WeakMap<BucketsResult, Map<Bucket, string>>();

/** The key of each bucket as text, by which a path picks one and `max_bucket` names one. It is what the reply shows. */
export function keysAsText(aggregation: NamedAggregation, results: Results): Map<Bucket, string> {
  return getOrCreate(known, bucketsIn(results, aggregation.name), () => renderKeys(aggregation, results));
}

function renderKeys(aggregation: NamedAggregation, results: Results): Map<Bucket, string> {
  const { name, type } = aggregation;
  const { display } = bucketsIn(results, name);
  const isDouble = type === 'histogram' || (display && traitsOf(display.type).isFloat);
  const { buckets } = aggregation.render(results, name, (bucket) => ({ bucket })) as {
    buckets: Rendered[] | Record<string, Rendered>;
  };
  return new Map(
    Object.entries(buckets).map(([place, { key = place, key_as_string: text, bucket }]) => {
      if (typeof key === 'number' && isDouble) return [bucket, text ?? doubleText(key)];
      return [bucket, text ?? (typeof key === 'string' ? key : stringifyJson(key))];
    }),
  );
}
