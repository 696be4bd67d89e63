import { createHash } from 'node:crypto';
import { itemAt } from '../../../common/collections.ts';
import { attempt, isFailure, KalendsError } from '../../../common/errors.ts';
import { suggest } from '../../../common/suggest.ts';
import { quote, stringifyJson } from '../../../json/stringify.ts';
import type { JsonValue } from '../../../json/value.ts';
import { traitsOf } from '../../../mapping/field-types.ts';
import { compareValues, type Value } from '../../../mapping/value.ts';
import { ALL, withAnyTerm } from '../../../query/condition.ts';
import type { Condition } from '../../../query/resolved.ts';
import { firstKeys } from '../../../search/aggregations/first-keys.ts';
import type { Grouping } from '../../../search/aggregations/grouping.ts';
import { decodeKey, encodePart } from '../../../search/aggregations/tuple-keys.ts';
import type { Target } from '../../search/target.ts';
import { type CompositeSource, type PlannedSource, planSource } from '../composite-sources.ts';
import type { Bucketing } from '../kind.ts';
import { checkBucketCount } from '../limits.ts';
import { atLeast, invalidOption } from '../options.ts';
import { checkSourceCount, groupingOf, partsOf } from '../tuples.ts';

export interface CompositeOptions {
  readonly sources: readonly CompositeSource[];
  readonly first?: number;
  /** The cursor of the page before. */
  readonly after?: string;
  /** In place of a cursor, a value for each source by its name. Null is its missing bucket. */
  readonly afterKey?: ReadonlyMap<string, JsonValue>;
}

const DEFAULT_SIZE = 10;

/**
 * A page of the buckets of every combination of some sources, in the order of their keys. It finds the page's keys
 * here, so that the scans that count and measure have no other groups to hold.
 */
export async function planComposite(
  options: CompositeOptions,
  targets: readonly Target[],
  above: readonly Grouping[],
): Promise<Bucketing> {
  const size = atLeast(1, 'first', options.first ?? DEFAULT_SIZE);
  checkBucketCount(size, targets);
  const sources = await planSources(options.sources, targets);
  const mark = markOf(options.sources, sources);
  const after =
    options.after === undefined
      ? options.afterKey && readAfterKey(options.afterKey, sources)
      : readCursor(options.after, mark, sources);

  const grouping = groupingOf(sources);
  const found = await firstKeys({ sources: targets, above, grouping, after, limit: size + 1 });
  const keys = found.slice(0, size);
  const last = keys.at(-1);
  const lastKey = last === undefined ? last : partsOf(last, sources);
  return {
    minCount: 1,
    // No key comes before the empty string.
    grouping: { ...grouping, window: { after, last: last ?? '' } },
    within: grouping.nestings ? undefined : conditionsFor(keys, sources),
    page: {
      hasNext: found.length > size,
      endCursor: last && mark + Buffer.from(last, 'latin1').toString('base64url'),
      lastKey,
      readsBack: (at) => readsBack(itemAt(sources, at), lastKey?.[at]?.value ?? null),
    },
    allKeys: (occupied) => occupied,
    labelOf: (key) => ({ parts: partsOf(key, sources) }),
  };
}

async function planSources(
  given: readonly CompositeSource[],
  targets: readonly Target[],
): Promise<PlannedSource[]> {
  checkSourceCount('sources', given.length, 1);
  const names = given.map(({ name }) => name);
  if (new Set(names).size < names.length)
    throw invalidOption('sources', names, 'Give each a name of its own.');
  const sources: PlannedSource[] = [];
  for (const source of given) sources.push(await planSource(source, targets));
  return sources;
}

/** A cursor starts with this, so that it is refused where its key would mean something else. */
function markOf(given: readonly CompositeSource[], sources: readonly PlannedSource[]): string {
  const essence = given.map(({ kind, options }, at) => {
    const { descends, missingBucket, display } = itemAt(sources, at);
    const set = Object.entries(options).filter(([name, value]) => value !== undefined && name !== 'format');
    const sorted = set.sort(([left], [right]) => (left < right ? -1 : 1));
    return [kind, sorted, descends, missingBucket, traitsOf(display.type).sortsAsString];
  });
  return createHash('sha256').update(stringifyJson(essence)).digest('base64url').slice(0, 6);
}

function readCursor(cursor: string, mark: string, sources: readonly PlannedSource[]): string {
  const key = Buffer.from(cursor.slice(mark.length), 'base64url').toString('latin1');
  if (cursor.startsWith(mark) && decodeKey(key, sources)) return key;
  throw new KalendsError(
    'INVALID_CURSOR',
    'The cursor is not one that a composite of these sources returned.',
    {
      field: 'after',
      value: cursor,
      hint: 'Pass a cursor unchanged, with the sources that it came from, or start again from the first page.',
    },
  );
}

function readAfterKey(given: ReadonlyMap<string, JsonValue>, sources: readonly PlannedSource[]): string {
  const invalid = (problem: string, hint: string): KalendsError =>
    new KalendsError('INVALID_ARGUMENT', `The "after" of a composite ${problem}.`, { field: 'after', hint });
  const names = sources.map(({ name }) => name);
  const unknown = [...given.keys()].find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw invalid(`names ${quote(unknown)}, which is not one of its sources`, suggest(unknown, names));
  const parts = sources.map((source) => {
    const input = given.get(source.name);
    if (input === undefined || (input === null && !source.missingBucket))
      throw invalid(`has no value for ${quote(source.name)}`, 'Pass the last key of a page unchanged.');
    return encodePart(input === null ? input : source.read(input), source);
  });
  return parts.join('');
}

function readsBack(source: PlannedSource, value: Value | null): boolean {
  if (value === null) return true;
  const read = attempt(() => source.read(source.display.print(value)));
  return !isFailure(read) && compareValues(read, value) === 0;
}

/** In each index, something quick to find that all the documents of a page match: the keywords of its first source. */
function conditionsFor(keys: readonly string[], sources: readonly PlannedSource[]): Condition[] {
  const { source, keyOf } = itemAt(sources, 0).grouping;
  const values = new Set(keys.map((key) => decodeKey(key, sources)?.[0] ?? null));
  return source.cells.map(({ field, missing }) => {
    if (
      keyOf ||
      !field?.traits.isKeyword ||
      values.has(null) ||
      (missing !== undefined && values.has(missing))
    )
      return ALL;
    return withAnyTerm([...values].map((value) => field.prefix + String(value)));
  });
}
