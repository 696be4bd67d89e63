import type { JsonValue } from '../../json/value.ts';
import type { TimeScale } from '../accuracy-levels.ts';
import type { FieldParameters, ParameterName, ParameterReaders } from '../parameters.ts';
import type { ValueCodec } from '../value.ts';

// Each type of field is one module in this folder, which exports a descriptor. `../field-types.ts` puts them in a
// table. The layers above never compare type names: they ask for a trait, or call the field's codec.

/** What a type is like, as far as queries, sorts and aggregations care. A descriptor lists those that are true. */
export const NO_TRAITS = {
  /** It has `properties`, and no values of its own. */
  isObject: false,
  /** It is another name for a field, and has no values of its own. */
  isAlias: false,
  /** Segments record only that there is a value, so `exists` is the one query that finds it. */
  isOpaque: false,
  /** Queries look its values up as terms. Otherwise they scan its column. */
  usesTerms: false,
  /** It has a column of values to sort and aggregate by. */
  isAggregatable: false,

  /** A string that an analyzer cuts into tokens. */
  isText: false,
  /** A string that is indexed whole, as one term. */
  isKeyword: false,
  /** Either of those two. Patterns, fuzzy matches, highlights and term vectors apply. */
  isString: false,
  /** A keyword that every document has, with one value for all. */
  isConstant: false,
  /** A text in which every match scores the same. */
  isUnranked: false,
  /** Its indexed values are strings, which sort by code point and not together with any other type's. */
  sortsAsString: false,

  /** Its indexed values are numbers, so they can be summed and put in histograms. Dates and booleans count. */
  isNumeric: false,
  /** An integer or a float. The number types can be sorted and aggregated together. */
  isNumber: false,
  isInteger: false,
  isFloat: false,
  isBoolean: false,

  /** An instant. It takes a `format`, and the date types can be aggregated together. */
  isDate: false,
  /** A date whose values count nanoseconds, and not milliseconds. */
  hasNanos: false,
  /** Milliseconds that are written like a clock's reading, with no date. */
  isClock: false,
  /** It has an hour of the day, so a `timeZone` applies. */
  hasTimeOfDay: false,
  /** A time of day alone. A range from 22:00 to 06:00 is not empty. */
  wrapsAtMidnight: false,

  /** Each value is a range, which queries relate to their own. Its codec is a `RangeCodec`. */
  isRange: false,
  /** A range of dates. It takes a `format`, and a `timeZone` applies. */
  isDateRange: false,

  /** A place. Only the geo queries, the distance sort and the geo aggregations compare it. */
  isPoint: false,
  /** An embedding. Segments keep it in parts of its own, which only `knn` reads. It is opaque too. */
  isVector: false,
};

export type Trait = keyof typeof NO_TRAITS;
export type Traits = Readonly<Record<Trait, boolean>>;

/** The kinds of JSON value that dynamic mapping tells apart, as `match_mapping_type` names them. */
export const VALUE_KINDS = ['string', 'long', 'double', 'boolean', 'date', 'object'] as const;
export type ValueKind = (typeof VALUE_KINDS)[number];

/** What every type in a mapping has, `object` too. */
export interface TypeDescriptor {
  readonly traits: readonly Trait[];
  /** The kind of JSON value that the type is meant for. */
  readonly valueKind: ValueKind;
  /** The parameters that a mapping may give it. */
  readonly parameters: readonly ParameterName[];
  /** Those of them that it cannot do without. */
  readonly required?: readonly ParameterName[];
  /** The defaults that differ from those in `PARAMETERS`. `_accuracy` names the levels that segments count by. */
  readonly defaults?: FieldParameters;
  /** For the parameters that it reads differently from `PARAMETERS`, mostly to allow less. */
  readonly readers?: Partial<ParameterReaders>;
}

/** A type that holds values. */
export interface FieldTypeDescriptor extends TypeDescriptor {
  /** How a field with these parameters reads and prints values. `normalize` is its `normalizer`, looked up. */
  codec(parameters: FieldParameters, normalize?: (text: string) => string): ValueCodec;
  /**
   * Whether a list in a source is one value, as `[lon, lat]` is, and so goes to the codec whole. Any other list is
   * several values. An object always goes to the codec whole.
   */
  readonly isOneValue?: (list: readonly JsonValue[]) => boolean;
  /** For a number type: its width, which decides the wider of two. */
  readonly bits?: number;
  /** For a number type: whether a field with these parameters takes both fractions and 64-bit integers. */
  widens?(parameters: FieldParameters): boolean;
  /** For accuracy levels that are calendar units, if its values are not milliseconds. */
  readonly timeScale?: TimeScale;
  /** What Xapiand puts before the name of an accuracy level, as the `t` in `opens._thour`. */
  readonly levelPrefix?: string;
}

// Parameters that types share. Each list includes the one before.

export const BASE_PARAMETERS = [
  'copy_to',
  'doc_values',
  'list',
  'meta',
  'required',
  'store',
  'synthetic_source_keep',
  '_slot',
] as const;
export const SEARCH_PARAMETERS = [
  ...BASE_PARAMETERS,
  'boost',
  'index',
  '_index',
  '_prefix',
  '_weight',
] as const;
/** For a type that indexes each value whole. */
export const SCALAR_PARAMETERS = [
  ...SEARCH_PARAMETERS,
  'null_value',
  'index_sort',
  'skip_list',
  'time_series_dimension',
] as const;
/** For a type that parses its values, and so may find one malformed. */
export const PARSED_PARAMETERS = [...SCALAR_PARAMETERS, 'ignore_malformed'] as const;
