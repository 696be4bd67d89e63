import { isJsonNumber, type JsonValue } from '../../json/value.ts';
import { traitsOf } from '../../mapping/field-types.ts';
import type { Value } from '../../mapping/value.ts';
import type { PartOrder } from '../../search/aggregations/grouping.ts';
import type { Target } from '../search/target.ts';
import type { Bucketing } from './kind.ts';
import { type DateHistogramOptions, planDateHistogram } from './kinds/date-histogram.ts';
import { type GridOptions, planGeohashGrid, planGeotileGrid } from './kinds/geo-grids.ts';
import { type HistogramOptions, planHistogram } from './kinds/histogram.ts';
import { planTerms, type TermsOptions } from './kinds/terms.ts';
import { invalidOption, type RankingOptions, type ValuesOptions } from './options.ts';
import { type Source, sourceFrom } from './tuples.ts';
import { resolveValues } from './values.ts';

/** A source has the options of its aggregation that give a document its key, and none that choose among buckets. */
type Keying<Options> = Omit<Options, keyof RankingOptions | 'size' | 'extendedBounds' | 'hardBounds'>;

export type SourceDefinition =
  | { readonly kind: 'terms'; readonly options: ValuesOptions & Pick<TermsOptions, 'dropsNanos'> }
  | { readonly kind: 'histogram'; readonly options: Keying<HistogramOptions> }
  | { readonly kind: 'dateHistogram'; readonly options: Keying<Omit<DateHistogramOptions, 'isAuto'>> }
  | { readonly kind: 'geohashGrid' | 'geotileGrid'; readonly options: Keying<GridOptions> };

/** One part of a composite's keys. */
export type CompositeSource = SourceDefinition &
  Pick<PartOrder, 'missingBucket'> & { readonly name: string; readonly direction?: 'asc' | 'desc' };

export interface PlannedSource extends Source {
  /** Reads its part of a key that a caller sends back. */
  read(input: JsonValue): Value;
}

export async function planSource(given: CompositeSource, targets: readonly Target[]): Promise<PlannedSource> {
  const { name, direction, missingBucket } = given;
  if (missingBucket && given.options.missing !== undefined)
    throw invalidOption(
      'missing',
      given.options.missing,
      'Give a missing value or a missing bucket, not both.',
    );
  const from = (bucketing: Bucketing): Source => ({
    ...sourceFrom(name, bucketing, given.options, targets),
    descends: direction === 'desc',
    missingBucket,
  });
  switch (given.kind) {
    case 'terms':
      return withReader(from(await planTerms(given.options, targets)), given.options, targets);
    case 'dateHistogram':
      return withReader(from(await planDateHistogram(given.options, targets)), given.options, targets);
    case 'histogram': {
      const bucketing = planHistogram(given.options, targets);
      const source = withReader(from(bucketing), given.options, targets);
      return { ...source, valueOfKey: (key) => bucketing.labelOf(key).key ?? key };
    }
    case 'geohashGrid':
      return { ...from(planGeohashGrid(given.options, targets)), read: (input) => readCell(input, GEOHASH) };
    case 'geotileGrid':
      return {
        ...from(planGeotileGrid(given.options, targets)),
        valueOfKey: padTile,
        display: { type: 'keyword', print: (tile) => String(tile).split('/').map(Number).join('/') },
        read: (input) => padTile(readCell(input, TILE)),
      };
  }
}

/** A number is taken as it stands, so a date is its milliseconds. A field's own rounding could move it to another key. */
function withReader(source: Source, options: ValuesOptions, targets: readonly Target[]): PlannedSource {
  function read(input: JsonValue): Value {
    if (isJsonNumber(input) && !traitsOf(source.display.type).sortsAsString)
      return typeof input === 'bigint' ? input : Number(input);
    const valueType = source.display.type;
    return resolveValues({ ...options, valueType }, targets, source.grouping.source).read(input);
  }
  return { ...source, read };
}

const [GEOHASH, TILE] = [/^[\da-z]+$/, /^\d{1,2}\/\d{1,9}\/\d{1,9}$/];

function readCell(input: JsonValue, pattern: RegExp): string {
  if (typeof input === 'string' && pattern.test(input)) return input;
  throw invalidOption('after', input, 'Give the key of a cell of the grid.');
}

/** With numbers of one width, tiles sort by column and then by row. */
const padTile = (tile: Value): string => String(tile).replace(/\d+/g, (digits) => digits.padStart(9, '0'));
