import { itemAt } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import type { Value } from '../../mapping/value.ts';
import type { TupleGrouping, TuplePart } from '../../search/aggregations/grouping.ts';
import { decodeKey } from '../../search/aggregations/tuple-keys.ts';
import type { Target } from '../search/target.ts';
import type { Bucketing } from './kind.ts';
import { withNesting } from './nesting.ts';
import type { Display, KeyPart } from './result.ts';

// What `composite` and `multiTerms` share: buckets whose key has a part from each of several sources.

const MAX_SOURCES = 16;

export interface Source extends TuplePart {
  readonly name: string;
  readonly display: Display;
}

export function checkSourceCount(option: string, count: number, least: number): void {
  if (count >= least && count <= MAX_SOURCES) return;
  const code = count < least ? 'INVALID_ARGUMENT' : 'LIMIT_EXCEEDED';
  throw new KalendsError(code, `An aggregation cannot have ${count} "${option}".`, {
    field: option,
    hint: `Give from ${least} to ${MAX_SOURCES}.`,
  });
}

/** A source gets its keys as an aggregation of its own kind would. `options` are those of that aggregation. */
export function sourceFrom(
  name: string,
  bucketing: Bucketing,
  options: object,
  targets: readonly Target[],
): Source {
  const { grouping, display = { type: 'keyword', print: String } } = withNesting(bucketing, options, targets);
  if (grouping.kind !== 'values') throw new Error(`Source "${name}" does not group by values.`);
  return { name, grouping, display };
}

export function groupingOf(parts: readonly Source[]): TupleGrouping {
  const listsOf = ({ grouping }: Source): string => grouping.nestings?.map(({ reads }) => reads).join() ?? '';
  const first = itemAt(parts, 0);
  const other = parts.find((part) => listsOf(part) !== listsOf(first));
  if (!other) return { kind: 'tuples', parts, nestings: first.grouping.nestings };
  const message = `"${first.name}" and "${other.name}" cannot make one key, because they are not in the same nested list.`;
  throw new KalendsError('INVALID_QUERY', message, {
    field: other.name,
    hint: 'Group by one of them, and put a "terms" aggregation of the other in its buckets.',
  });
}

export function partsOf(key: Value, sources: readonly Source[]): KeyPart[] {
  const values = decodeKey(String(key), sources) ?? [];
  return sources.map(({ name, display }, at) => ({ name, display, value: values[at] ?? null }));
}
