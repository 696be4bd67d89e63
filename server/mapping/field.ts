import { attempt, KalendsError } from '../common/errors.ts';
import type { DateKind } from '../dates/date-codec.ts';
import { isJsonArray, type JsonValue } from '../json/value.ts';
import type { Analysis } from '../text/analysis.ts';
import { type Analyzer, forIndexing } from '../text/analyzer.ts';
import { type AccuracyLevel, accuracyLevel } from './accuracy-levels.ts';
import type { FieldEntry } from './entry.ts';
import { defaultOf, descriptorOf, type FieldType, traitsOf } from './field-types.ts';
import { DEFAULT_INDEX_MODE, flagsOf } from './index-mode.ts';
import type { FieldParameters } from './parameters.ts';
import type { Traits } from './types/descriptor.ts';
import { toText } from './types/strings.ts';
import type { Value, ValueCodec } from './value.ts';
import { widens } from './widening.ts';

/** What `index`, `doc_values` and `_index` leave a field able to do. */
export interface Abilities {
  /** Equality and bucket queries. */
  readonly equality: boolean;
  readonly ranges: boolean;
  /** Sorts and aggregations. */
  readonly aggregation: boolean;
  /** Equality in a query that names no field. */
  readonly globalEquality: boolean;
  readonly globalRanges: boolean;
}

/** How a text field's documents and queries are cut into terms. */
export interface FieldAnalyzers {
  readonly index: Analyzer;
  readonly search: Analyzer;
  /** For phrases. */
  readonly quote: Analyzer;
}

/** An entry that holds values, compiled: its type's descriptor, its parameters and its analyzers are worked in. */
export interface Field extends FieldEntry {
  readonly type: FieldType;
  /** What its type is like. `can` says what this field, with its parameters, can do. */
  readonly traits: Traits;
  /** Names the parts of a segment that hold its columns. */
  readonly slot: string;
  /** What its terms start with. No field's prefix starts with another's. */
  readonly prefix: string;
  readonly can: Abilities;
  /** Whether any query can name it. */
  readonly isSearchable: boolean;
  /** Whether segments keep anything of its values, if only that they exist. */
  readonly isIndexed: boolean;
  /** Whether it takes both fractions and 64-bit integers, and holds them as they are. */
  readonly widens: boolean;
  readonly codec: ValueCodec;
  /** The accuracies at which segments count documents, finest first. */
  readonly levels: readonly AccuracyLevel[];
  /** The frequency that each of a document's values counts as. The last one repeats. */
  readonly weights: readonly number[];
  readonly nullValue: Value | undefined;
  /** Only a text field has them. */
  readonly analyzers?: FieldAnalyzers;
  /** For a text with `fielddata`: a keyword whose values are the text's terms. Sorts and aggregations read that. */
  readonly fielddata?: Field;
  /** Set on that keyword. It is the text whose terms it has. */
  readonly termsOf?: TextField;
  /** What a keyword field's `normalizer` makes of a value, or of a query for one. */
  readonly normalize?: (text: string) => string;
}

export type TextField = Field & { readonly analyzers: FieldAnalyzers };

export const isTextField = (field: Field): field is TextField => field.analyzers !== undefined;

export type DateField = Field & { readonly type: DateKind };

export const isDateField = (field: Field): field is DateField => field.traits.isDate;

/** Whether the field takes this list as one value, and not as several. */
export const isOneValue = ({ type }: Pick<Field, 'type'>, list: readonly JsonValue[]): boolean =>
  descriptorOf(type).isOneValue?.(list) ?? false;

/** The inputs that a member of a source holds for a field, with its lists flattened. */
export const inputsOf = (field: Pick<Field, 'type'>, value: JsonValue): JsonValue[] =>
  isJsonArray(value) && !isOneValue(field, value) ? value.flatMap((item) => inputsOf(field, item)) : [value];

/** Whether `ignore_above` skips an input. The input must be one that the field's codec can read. */
export function isPastIgnoreAbove({ parameters }: Field, input: JsonValue): boolean {
  const { ignore_above: limit, null_value: nullValue } = parameters;
  return limit !== undefined && toText(input ?? nullValue ?? '').length > limit;
}

/** `ancestors`, nearest first, pass down `_index` and `_weight`. */
export function compileField(
  entry: FieldEntry,
  type: FieldType,
  ancestors: readonly FieldParameters[],
  analysis: Analysis,
): Field {
  const { parameters, number } = entry;
  const [descriptor, traits] = [descriptorOf(type), traitsOf(type)];
  const lineage = [parameters, ...ancestors];
  const can = abilitiesOf(
    type,
    parameters,
    lineage.find(({ _index }) => _index)?._index ?? DEFAULT_INDEX_MODE,
  );
  const isSearchable = can.equality || can.ranges || can.globalEquality || can.globalRanges;
  const accuracies =
    can.equality || can.globalEquality ? (parameters._accuracy ?? defaultOf(type, '_accuracy')) : [];
  const { normalizer, null_value: nullValue } = parameters;
  const normalize =
    normalizer === undefined ? undefined : inMapping(entry, () => analysis.normalizer(normalizer));
  const codec = inMapping(entry, () => descriptor.codec(parameters, normalize));
  const slot = parameters._slot === undefined ? `f${number}` : `s${parameters._slot}`;
  const field: Field = {
    ...entry,
    type,
    traits,
    slot,
    prefix: parameters._prefix === undefined ? `${number}:` : JSON.stringify(parameters._prefix),
    can,
    isSearchable,
    isIndexed: isSearchable || can.aggregation || traits.isOpaque,
    widens: widens(entry),
    codec,
    levels: accuracies?.map((name) => accuracyLevel(name, descriptor.timeScale)) ?? [],
    weights: [lineage.find(({ _weight }) => _weight)?._weight ?? 1].flat(),
    nullValue: nullValue === undefined ? undefined : inMapping(entry, () => codec.read(nullValue, 0)),
    analyzers: traits.isText ? inMapping(entry, () => analyzersOf(parameters, analysis)) : undefined,
    normalize,
  };
  return parameters.fielddata && isTextField(field) ? withFielddata(field) : field;
}

function withFielddata(text: TextField): Field {
  const can = { ...text.can, aggregation: true };
  const fielddata: Field = {
    ...text,
    type: 'keyword',
    traits: traitsOf('keyword'),
    slot: `${text.slot}t`,
    can,
    isIndexed: true,
    isMultiValued: true,
    weights: [1],
    analyzers: undefined,
    termsOf: text,
  };
  return { ...text, can, isIndexed: true, fielddata };
}

function abilitiesOf(type: FieldType, parameters: FieldParameters, mode: string): Abilities {
  const flags = flagsOf(mode);
  const index = !traitsOf(type).isOpaque && (parameters.index ?? defaultOf(type, 'index')) === true;
  const docValues = (parameters.doc_values ?? defaultOf(type, 'doc_values')) === true;
  return {
    equality: index && flags.has('field_terms'),
    ranges: index && flags.has('field_values'),
    aggregation: traitsOf(type).isAggregatable && docValues && flags.has('field_values'),
    globalEquality: index && flags.has('global_terms'),
    globalRanges: index && flags.has('global_values'),
  };
}

/** A field that names its own analyzer searches with it too, whatever the index's `default_search`. */
function analyzersOf(parameters: FieldParameters, analysis: Analysis): FieldAnalyzers {
  const search = parameters.search_analyzer ?? parameters.analyzer ?? 'default_search';
  return {
    index: forIndexing(analysis.analyzer(parameters.analyzer ?? 'default')),
    search: analysis.analyzer(search),
    quote: analysis.analyzer(parameters.search_quote_analyzer ?? search),
  };
}

/** Runs `work`, and reports its failure as a fault in the field's mapping. */
function inMapping<Result>({ path }: FieldEntry, work: () => Result): Result {
  const result = attempt(work);
  if (!(result instanceof KalendsError)) return result;
  const message = `The mapping of field "${path}" cannot be used. ${result.message}`;
  throw new KalendsError('INVALID_MAPPING', message, { ...result.details, field: path }, { cause: result });
}
