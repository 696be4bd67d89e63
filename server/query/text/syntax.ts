import { KalendsError } from '../../common/errors.ts';
import { isGlob } from '../../common/glob.ts';
import type { Calendar } from '../../dates/calendar-units.ts';
import { parseTimeZone } from '../../dates/zone.ts';
import { quote } from '../../json/stringify.ts';
import type { Field } from '../../mapping/field.ts';
import type { Analyzer } from '../../text/analyzer.ts';
import { parseFuzziness } from '../../text/fuzziness.ts';
import type {
  FieldName,
  Occur,
  Operator,
  QuerySyntax,
  RangeBound,
  SyntaxClause,
  SyntaxOptions,
  TextSyntax,
} from '../../text/query-string/syntax.ts';
import { bestOf, combine, MATCHES_NOTHING } from '../combine.ts';
import { ALL } from '../condition.ts';
import { resolveExists } from '../kinds/exists.ts';
import { matchBounds, resolveRange } from '../kinds/range.ts';
import { resolveTerm } from '../kinds/term.ts';
import type { Resolution } from '../resolution.ts';
import type { ResolvedQuery } from '../resolved.ts';
import { requireAbility } from '../scope.ts';
import { boosted, matching } from '../score.ts';
import { type BoostedField, coversAllFields, fieldsOf, type FieldUse, leniently, named } from './fields.ts';
import { fuzzyTerm } from './fuzzy.ts';
import { matchFields, type MultiMatchOptions, tieBreakerOf } from './match-fields.ts';
import type { FieldsText, MultiMatchType } from './options.ts';
import { matchPattern, normalizePattern } from './patterns.ts';
import { normalized } from './terms.ts';
import { stretchesOf } from './readings.ts';
import { analyzerFor, dateOptionsFor, joinWords, wordClauses } from './words.ts';

/** The options of both kinds of query string. */
export interface SyntaxText extends Omit<FieldsText, 'operator' | 'zeroTermsQuery'> {
  readonly defaultOperator?: Operator;
  /** Whether the text before a final `*` is analyzed, and not only normalized. */
  readonly analyzeWildcard?: boolean;
  /** A phrase goes to the field that has this after its name, where there is one. */
  readonly quoteFieldSuffix?: string;
}

/** Those of a `queryString`, which has them all. */
export interface SyntaxSettings extends SyntaxText, Calendar {
  readonly defaultField?: string;
  readonly type?: MultiMatchType;
  readonly tieBreaker?: number;
  readonly phraseSlop?: number;
  readonly quoteAnalyzer?: string;
  readonly allowLeadingWildcard?: boolean;
  readonly timeZone?: string;
}

/** Resolves what `parse` makes of a query string. */
export function resolveSyntax(
  settings: SyntaxSettings,
  resolution: Resolution,
  parse: (options: SyntaxOptions) => QuerySyntax,
): ResolvedQuery {
  const leaves = new SyntaxLeaves(settings, resolution);

  function resolve(syntax: QuerySyntax, minimumShouldMatch?: string): ResolvedQuery {
    if (syntax.kind === 'none') return MATCHES_NOTHING;
    if (syntax.kind === 'all') return matching(ALL);
    if (syntax.kind === 'boost') return boosted(resolve(syntax.query), syntax.boost);
    if (syntax.kind !== 'boolean') return leaves.resolve(syntax, minimumShouldMatch);

    const clausesOf = (occur: Occur): ResolvedQuery[] =>
      syntax.clauses.filter((clause) => clause.occur === occur).flatMap(resolveClause);
    const [must, should, mustNot] = [clausesOf('must'), clausesOf('should'), clausesOf('mustNot')];
    return combine({ must, should, mustNot, minimumShouldMatch });
  }

  function resolveClause({ query, spread }: SyntaxClause): ResolvedQuery[] {
    return (spread && query.kind === 'words' ? leaves.spread(query) : undefined) ?? [resolve(query)];
  }

  const { defaultOperator = 'or', minimumShouldMatch } = settings;
  return resolve(parse({ defaultOperator, hasTerms: (text) => leaves.hasTerms(text) }), minimumShouldMatch);
}

/** Stands for the fields that are searched when nothing names any. No real field has an empty name. */
export const DEFAULT_FIELDS = '';

type SyntaxLeaf = Exclude<QuerySyntax, { kind: 'all' | 'none' | 'boost' | 'boolean' }>;

/** Gives the terms, phrases, patterns and ranges of a query string their meaning in an index. */
class SyntaxLeaves {
  readonly #settings: SyntaxSettings;
  readonly #resolution: Resolution;
  readonly #options: MultiMatchOptions;

  constructor(settings: SyntaxSettings, resolution: Resolution) {
    const { defaultField, fields, defaultOperator, timeZone } = settings;
    if (timeZone !== undefined) parseTimeZone(timeZone);
    this.#settings = settings;
    this.#resolution = resolution;
    this.#options = {
      ...settings,
      operator: defaultOperator,
      lenient:
        settings.lenient ??
        (defaultField === undefined ? coversAllFields(fields, resolution) : defaultField === '*'),
      // The first applies only to a word with `~`, and the second only to the outermost clauses.
      fuzziness: undefined,
      minimumShouldMatch: undefined,
    };
  }

  /** Whether analysis leaves anything of a text. */
  hasTerms(syntax: TextSyntax): boolean {
    const fields = this.#fieldsOfText(syntax);
    return (
      fields.length === 0 ||
      this.#analyzersOf(syntax, fields).some((each) => stretchesOf(each, syntax.text).length > 0)
    );
  }

  /** A clause for each word, if they all go to one text field. */
  spread(syntax: TextSyntax): ResolvedQuery[] | undefined {
    const [only, ...others] = this.#fieldsOfText(syntax);
    const { type = 'best_fields' } = this.#options;
    if (!only?.field.traits.isText || others.length > 0 || !type.endsWith('_fields')) return undefined;
    return wordClauses(only.field, syntax.text, this.#options, this.#resolution).map((word) =>
      boosted(word, only.boost),
    );
  }

  resolve(leaf: SyntaxLeaf, minimumShouldMatch?: string): ResolvedQuery {
    const resolution = this.#resolution;
    switch (leaf.kind) {
      case 'words':
      case 'phrase':
        return this.#text(leaf, minimumShouldMatch);
      case 'exists':
        return this.#exists(leaf.field);
      case 'prefix':
        return this.#inEachField(leaf.field, 'equality', (field) => this.#prefix(field, leaf.text));
      case 'wildcard':
      case 'regexp': {
        const { kind, pattern: value } = leaf;
        if (kind === 'wildcard') this.#checkLeadingWildcard(value);
        return this.#inEachField(leaf.field, 'equality', (field) =>
          matchPattern(
            field,
            normalizePattern({ kind, value }, (text) => this.#normalize(field, text)),
            resolution,
          ),
        );
      }
      case 'fuzzy': {
        const fuzziness = leaf.fuzziness ?? parseFuzziness(this.#settings.fuzziness ?? 'AUTO');
        return this.#inEachField(leaf.field, 'equality', (field) =>
          fuzzyTerm(field, this.#normalize(field, leaf.text), fuzziness, this.#options, resolution),
        );
      }
      case 'range':
        return this.#range(leaf.field, leaf.lower, leaf.upper);
    }
  }

  #text(syntax: TextSyntax, minimumShouldMatch: string | undefined): ResolvedQuery {
    const { field: name, text } = syntax;
    if (this.#isUnmapped(name)) {
      this.#resolution.countClauses(1);
      const { timeZone, weekStart, fiscalYearStart } = this.#settings;
      const term = { field: name, value: text, timeZone, weekStart, fiscalYearStart };
      return leniently(this.#isLenient(name), () => resolveTerm(term, this.#resolution));
    }
    const fields = this.#fieldsOfText(syntax);
    // The words in each of several fields are not clauses of the query, unless the fields are searched as one.
    const isOneField =
      fields.length === 1 ||
      (this.#options.type === 'cross_fields' && this.#analyzersOf(syntax, fields).length === 1);
    const options = {
      ...this.#optionsFor(syntax),
      minimumShouldMatch: isOneField ? minimumShouldMatch : undefined,
    };
    return matchFields(fields, text, options, this.#resolution) ?? MATCHES_NOTHING;
  }

  #analyzersOf(syntax: TextSyntax, fields: readonly BoostedField[]): (Analyzer | undefined)[] {
    const { analyzer } = this.#optionsFor(syntax);
    const use = syntax.kind === 'phrase' ? 'quote' : 'search';
    return [...new Set(fields.map(({ field }) => analyzerFor(field, use, analyzer, this.#resolution)))];
  }

  #optionsFor(syntax: TextSyntax): MultiMatchOptions {
    const { quoteAnalyzer, analyzer, phraseSlop } = this.#settings;
    const options = { ...this.#options, lenient: this.#isLenient(syntax.field) };
    if (syntax.kind === 'words') return { ...options, slop: phraseSlop };
    return {
      ...options,
      type: 'phrase',
      analyzer: quoteAnalyzer ?? analyzer,
      slop: syntax.slop ?? phraseSlop,
    };
  }

  #prefix(field: Field, text: string): ResolvedQuery {
    const resolution = this.#resolution;
    if (!this.#settings.analyzeWildcard || !field.traits.isText)
      return matchPattern(field, { kind: 'prefix', value: this.#normalize(field, text) }, resolution);
    const clauses = wordClauses(field, text, { ...this.#options, endsInPrefix: true }, resolution);
    return clauses.length === 0 ? MATCHES_NOTHING : joinWords(clauses, this.#options);
  }

  #exists(name: FieldName): ResolvedQuery {
    if (name === DEFAULT_FIELDS) return matching(ALL);
    if (name === undefined)
      return this.#inEachField(name, 'equality', (field) => matching({ kind: 'exists', field }));
    return matching(resolveExists(name, this.#resolution));
  }

  #range(name: FieldName, lower: RangeBound | undefined, upper: RangeBound | undefined): ResolvedQuery {
    if (this.#isUnmapped(name)) return resolveRange({ field: name }, this.#resolution);
    return this.#inEachField(name, 'ranges', (field) => {
      this.#resolution.countClauses(1);
      const valueOf = ({ value }: RangeBound): string =>
        field.traits.isString ? this.#normalize(field, value) : value;
      const bounds = {
        ...(lower && { [lower.inclusive ? 'gte' : 'gt']: valueOf(lower) }),
        ...(upper && { [upper.inclusive ? 'lte' : 'lt']: valueOf(upper) }),
      };
      return matchBounds(field, { ...bounds, ...dateOptionsFor(field, this.#settings) }, this.#resolution);
    });
  }

  #inEachField(name: FieldName, use: FieldUse, resolve: (field: Field) => ResolvedQuery): ResolvedQuery {
    const parts = this.#fields(name, use).map(({ field, boost }) =>
      boosted(
        leniently(this.#isLenient(name), () => resolve(field)),
        boost,
      ),
    );
    return bestOf(parts, tieBreakerOf(this.#options));
  }

  #fields(name: FieldName, use: FieldUse): BoostedField[] {
    if (name === undefined || name === DEFAULT_FIELDS)
      return fieldsOf(this.#settings.fields, use, this.#resolution);
    return named(name, use, this.#resolution).map((field) => ({ field, boost: 1 }));
  }

  #fieldsOfText({ kind, field: name }: TextSyntax): BoostedField[] {
    if (this.#isUnmapped(name)) return [];
    const { quoteFieldSuffix: suffix } = this.#settings;
    const fields = this.#fields(name, 'equality');
    if (kind !== 'phrase' || suffix === undefined) return fields;
    const { mapping } = this.#resolution;
    return fields.map(({ field, boost }) => {
      const quoted = mapping.field(field.path + suffix) ?? field;
      if (quoted !== field) requireAbility(quoted, 'equality');
      return { field: quoted, boost };
    });
  }

  /**
   * Searching all fields makes a query lenient. In a strict scope that does not extend to a field that the
   * text names.
   */
  #isLenient(name: FieldName): boolean | undefined {
    const isNamed = !!name && !isGlob(name);
    return isNamed && this.#resolution.strict ? this.#settings.lenient : this.#options.lenient;
  }

  /** Such a name may still be metadata, or one of a field's accuracies. */
  #isUnmapped(name: FieldName): name is string {
    return !!name && !isGlob(name) && !this.#resolution.mapping.field(name);
  }

  #normalize(field: Field, text: string): string {
    const analyzer = analyzerFor(field, 'search', this.#settings.analyzer, this.#resolution);
    return normalized(field, analyzer?.normalize(text) ?? text);
  }

  #checkLeadingWildcard(pattern: string): void {
    if (this.#settings.allowLeadingWildcard !== false || !/^[*?]/.test(pattern)) return;
    throw new KalendsError('INVALID_QUERY', `The pattern ${quote(pattern)} starts with a wildcard.`, {
      value: pattern,
      hint: 'Start it with a character, or leave out "allowLeadingWildcard".',
    });
  }
}
