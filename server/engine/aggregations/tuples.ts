import { KalendsError } from '../../common/errors.ts';
import { liesIn } from '../../mapping/nested-lists.ts';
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
  const nestings = parts
    .find(({ grouping }) => grouping.nestings)
    ?.grouping.nestings?.map(({ counts }, index) => ({ counts, reads: innermostList(parts, index) }));
  return { kind: 'tuples', parts, nestings };
}

/** The list whose items get the keys in one index. The other parts are read in the owners of those items. */
function innermostList(parts: readonly Source[], index: number): string {
  const listOf = ({ grouping }: Source): string => grouping.nestings?.[index]?.reads ?? '';
  const inner = parts.reduce((kept, part) => (liesIn(listOf(part), listOf(kept)) ? part : kept));
  const other = parts.find((part) => !liesIn(listOf(inner), listOf(part)));
  if (!other) return listOf(inner);
  const message = `"${inner.name}" and "${other.name}" cannot make one key, because their nested lists lie side by side.`;
  throw new KalendsError('INVALID_QUERY', message, {
    field: other.name,
    hint: 'Group by one of them, and put a "terms" aggregation of the other in its buckets.',
  });
}

export function partsOf(key: Value, sources: readonly Source[]): KeyPart[] {
  const values = decodeKey(String(key), sources) ?? [];
  return sources.map(({ name, display }, at) => ({ name, display, value: values[at] ?? null }));
}
