import { RE2JS, RE2JSException } from 're2js';
import { KalendsError } from '../../../common/errors.ts';
import type { JsonValue } from '../../../json/value.ts';
import { traitsOf } from '../../../mapping/field-types.ts';
import { compareValues, type Value } from '../../../mapping/value.ts';
import { refusePoints } from '../../../query/points.ts';
import { canonical, type Grouping } from '../../../search/aggregations/grouping.ts';
import { scanGroups } from '../../../search/aggregations/scan.ts';
import { compileRegexp } from '../../../text/regexp.ts';
import { settingOf } from '../../catalog/index-settings.ts';
import type { Target } from '../../search/target.ts';
import type { Bucketing } from '../kind.ts';
import { checkBucketCount, maxBucketsOf } from '../limits.ts';
import { atLeast, invalidOption, type RankingOptions, type ValuesOptions } from '../options.ts';
import { resolveValues, type Values } from '../values.ts';

export interface TopOptions extends RankingOptions {
  readonly size?: number;
}

export interface TermsOptions extends ValuesOptions, TopOptions {
  readonly include?: readonly JsonValue[];
  readonly exclude?: readonly JsonValue[];
  /** In the syntax of the `regexp` query. */
  readonly includeRegexp?: string;
  readonly excludeRegexp?: string;
  /** RE2 patterns, which must match the whole of a keyword. */
  readonly includePattern?: string;
  readonly excludePattern?: string;
  /** Merges the `date_nanos` values of one millisecond. */
  readonly dropsNanos?: boolean;
}

const DEFAULT_SIZE = 10;
const MAX_PATTERN_LENGTH = 1000;

/** A bucket for each of the top values. The largest come first by default. */
export async function planTerms(options: TermsOptions, targets: readonly Target[]): Promise<Bucketing> {
  const values = resolveValues(options, targets, { keepsNanos: !options.dropsNanos });
  for (const { field } of values.source.cells)
    if (field)
      refusePoints(field, 'counted by value', 'Count them by the cells of a geohash or a geotile grid.');
  const accepts = selectionOf(options, values, targets);
  const grouping = { kind: 'values', source: values.source, accepts } as const;
  return { ...(await planTop(grouping, options, targets)), display: values };
}

/** A bucket for each of the top keys of a grouping. */
export async function planTop(
  grouping: Grouping,
  options: TopOptions,
  targets: readonly Target[],
): Promise<Bucketing> {
  const size = atLeast(1, 'size', options.size ?? DEFAULT_SIZE);
  const minCount = atLeast(0, 'minCount', options.minCount ?? 1);
  // Empty buckets are the terms of documents that do not match. Documents that the caller may not see add none.
  const sources = targets.map(({ reader, visible }) => ({ reader, condition: visible }));
  const known =
    minCount > 0
      ? []
      : await scanGroups({ sources, groupings: [grouping], limit: maxBucketsOf(targets) + 1 });
  checkBucketCount(known.length, targets);
  const direction = options.order?.find(({ by }) => by === 'key')?.direction === 'desc' ? -1 : 1;
  const keys = known
    .flatMap((group) => group.keys)
    .sort((left, right) => compareValues(left, right) * direction);

  return {
    size,
    minCount,
    order: options.order?.length ? options.order : [{ by: 'count' }],
    grouping,
    allKeys: () => keys,
    labelOf: (key) => ({ key }),
  };
}

/** Which terms get a bucket. Undefined if all do. */
function selectionOf(
  options: TermsOptions,
  values: Values,
  targets: readonly Target[],
): ((term: Value) => boolean) | undefined {
  const readAll = (inputs?: readonly JsonValue[]): Set<Value> | undefined =>
    inputs && new Set(inputs.map((input) => canonical(values.read(input))));
  const [include, exclude] = [readAll(options.include), readAll(options.exclude)];
  const wanted = testsOf(['includeRegexp', 'includePattern'], options, values, targets);
  const unwanted = testsOf(['excludeRegexp', 'excludePattern'], options, values, targets);
  if (!include && !exclude && wanted.length + unwanted.length === 0) return undefined;
  return (term) =>
    (include?.has(canonical(term)) ?? true) &&
    !exclude?.has(canonical(term)) &&
    wanted.every((test) => test.matches(String(term))) &&
    !unwanted.some((test) => test.matches(String(term)));
}

function testsOf(
  names: readonly `${'include' | 'exclude'}${'Regexp' | 'Pattern'}`[],
  options: TermsOptions,
  { type }: Values,
  targets: readonly Target[],
): { matches(term: string): boolean }[] {
  return names.flatMap((option) => {
    const pattern = options[option];
    if (pattern === undefined) return [];
    if (!traitsOf(type).isKeyword) {
      throw new KalendsError('INVALID_QUERY', `A pattern cannot choose among values of type ${type}.`, {
        field: option,
        value: pattern,
        hint: 'List the values.',
      });
    }
    if (option.endsWith('Pattern')) return compileRe2(option, pattern);
    const limits = targets.map(({ index }) => settingOf(index.settings, 'max_regex_length'));
    return compileRegexp(pattern, {}, limits.length > 0 ? Math.min(...limits) : undefined);
  });
}

function compileRe2(option: string, pattern: string): RE2JS {
  if (pattern.length > MAX_PATTERN_LENGTH)
    throw invalidOption(option, pattern, `Use ${MAX_PATTERN_LENGTH} characters at most.`);
  try {
    return RE2JS.compile(pattern, RE2JS.DOTALL);
  } catch (error) {
    if (error instanceof RE2JSException) throw invalidOption(option, pattern, `RE2 says: ${error.message}.`);
    throw error;
  }
}
