import type { BucketOrder } from '../../engine/aggregations/options.ts';
import type { JsonReader } from '../../json/reader.ts';
import { quote } from '../../json/stringify.ts';
import { suggest } from '../../common/suggest.ts';
import type { NamedAggregation } from './parser.ts';

/** `_term` and `_time` are older names for the key. */
const OWN_MEASURES = new Map<string, BucketOrder['by']>([
  ['_count', 'count'],
  ['_key', 'key'],
  ['_term', 'key'],
  ['_time', 'key'],
]);

export function readOrder(order: JsonReader, children: readonly NamedAggregation[]): BucketOrder[] {
  return order.items().flatMap((item) =>
    [...item.members()].map(([path, direction]): BucketOrder => {
      const by = OWN_MEASURES.get(path);
      const measure = by ? { by } : follow(item, path.split('>'), children);
      return { ...measure, direction: direction.choice(['asc', 'desc'] as const) };
    }),
  );
}

/** A path such as `late>delay.max` goes through single buckets, to a count or a statistic. */
function follow(
  order: JsonReader,
  [step = '', ...rest]: readonly string[],
  children: readonly NamedAggregation[],
): BucketOrder {
  const isPlain = rest.length > 0 || children.some(({ name }) => name === step);
  const cut = isPlain ? -1 : step.endsWith(']') ? step.indexOf('[') : dotBeforeValue(step, children);
  const [name, value] = cut < 0 ? [step] : [step.slice(0, cut), step.slice(cut + 1).replace(/]$/, '')];
  const child = children.find((one) => one.name === name);
  if (!child) {
    const known = [...children.map((one) => one.name), '_count', '_key'];
    throw order.error(`names ${quote(name)}, which is not an aggregation there`, suggest(name, known));
  }

  const measure = child.measureOf?.(value);
  if (!measure || (rest.length > 0 && !measure.filter && measure.list === undefined)) {
    throw order.error(
      `cannot use ${quote(step)}, which gives no number to order by`,
      'Name a metric such as "delay" or "delay.max", or a filter. Only single buckets may come before a ">".',
    );
  }
  if (rest.length === 0) return measure;
  const inner = follow(order, rest, child.children);
  if (measure.list !== undefined) {
    if (!inner.filter) return { list: measure.list, ...inner };
    throw order.error(
      `cannot use a filter inside ${quote(step)}`,
      'Order by its count, or by a metric in it.',
    );
  }
  return {
    ...inner,
    filter: { kind: 'bool', filter: [measure, inner].flatMap(({ filter }) => filter ?? []) },
  };
}

/** A name may have dots, and so may a value, as in `delay.99.9`. The longest known name wins. */
function dotBeforeValue(step: string, children: readonly NamedAggregation[]): number {
  const lengths = children.flatMap(({ name }) => (step.startsWith(`${name}.`) ? name.length : []));
  return lengths.length > 0 ? Math.max(...lengths) : step.lastIndexOf('.');
}
