import { KalendsError } from '../../common/errors.ts';
import { isGlob } from '../../common/glob.ts';
import type { Field } from '../../mapping/field.ts';
import { parseMinimumShouldMatch } from '../../text/minimum-should-match.ts';
import { combine, MATCHES_NOTHING } from '../combine.ts';
import type { LeafKind } from '../kind.ts';
import type { Example, Likeness, SelectedTerm, TermSelection } from '../likeness.ts';
import { listOfScope } from '../nested-scope.ts';
import type { Resolution } from '../resolution.ts';
import type { ResolvedQuery } from '../resolved.ts';
import type { Scope } from '../scope.ts';
import { boosted, matching } from '../score.ts';
import { defaultFieldsOf, named } from '../text/fields.ts';
import { checkedCount, checkTextLength } from '../text/options.ts';
import { anyTerm, requireStrings } from '../text/terms.ts';

export interface MoreLikeThisQuery extends TermSelection {
  readonly like: readonly Example[];
  /** The terms of these are not selected. */
  readonly unlike?: readonly Example[];
  /** Names and wildcards. By default every text and keyword field. */
  readonly fields?: readonly string[];
  readonly minimumShouldMatch?: string;
  /** If it is set, the least telling term gets this boost, and the others more in proportion. */
  readonly boostTerms?: number;
  /** Lets the stored documents among the examples match too. */
  readonly include?: boolean;
  /** False passes over a named field that is neither text nor keyword. */
  readonly failOnUnsupportedField?: boolean;
}

declare module '../query.ts' {
  interface QueryMembers {
    moreLikeThis: MoreLikeThisQuery;
  }
}

/** Each stored one costs a read. */
const MAX_EXAMPLES = 100;

const COUNTS = [
  ...(['minTermFreq', 'minDocFreq', 'maxDocFreq'] as const),
  ...(['minWordLength', 'maxWordLength', 'boostTerms'] as const),
];

export const MORE_LIKE_THIS_KIND: LeafKind<'moreLikeThis'> = {
  resolve(query, resolution) {
    checkQuery(query, resolution);
    const fields = fieldsOf(query, resolution);
    const [found] = resolution.lookups.likenesses.ask(questionOf(query, fields, resolution));
    if (!found) return MATCHES_NOTHING;
    const should = [found.ofDocuments, found.ofTexts]
      .filter((terms) => terms.length > 0)
      .map((terms) => matchTerms(terms, query, resolution));
    if (should.length === 0) return MATCHES_NOTHING;
    const isExcluded = !query.include && found.examples.kind !== 'none';
    return combine({ should, mustNot: isExcluded ? [matching(found.examples)] : [] });
  },
  field: () => undefined,
  fields: ({ fields }) => fields,
  compares: 'terms',
  asksFor: () => 'some',
  mayNegate: false,
  checkRestricts() {
    const hint = 'Search first, and then name the documents with an "ids" query.';
    throw invalid(
      'like',
      'selects other terms as documents change, so it cannot decide what a task changes',
      hint,
    );
  },
  keyFilter: 'refused',
};

/**
 * Elasticsearch's defaults select nothing from a title or a small index. A strict scope takes every term that some
 * other document may have: a stored example is itself one of the documents that have its terms.
 */
function questionOf(query: MoreLikeThisQuery, fields: readonly Field[], scope: Scope): Likeness {
  const [{ strict }, list] = [scope, listOfScope(scope)];
  const { like, unlike = [], analyzer, stopWords, maxDocFreq, minWordLength, maxWordLength } = query;
  const fewestDocuments = like.some((example) => 'id' in example) ? 2 : 1;
  return {
    like,
    unlike,
    fields: fields.map(({ path }) => path),
    nestedPath: list === '' ? undefined : list,
    analyzer,
    stopWords,
    maxQueryTerms: query.maxQueryTerms,
    minTermFreq: query.minTermFreq ?? (strict ? 1 : 2),
    minDocFreq: query.minDocFreq ?? (strict ? fewestDocuments : 5),
    maxDocFreq,
    minWordLength,
    maxWordLength,
  };
}

function matchTerms(
  terms: readonly SelectedTerm[],
  { minimumShouldMatch = '30%', boostTerms = 0 }: MoreLikeThisQuery,
  resolution: Resolution,
): ResolvedQuery {
  resolution.countClauses(terms.length);
  const least = Math.min(...terms.map(({ score }) => score));
  const should = terms.map(({ field, term, score }) =>
    boosted(anyTerm(field, [term]), boostTerms > 0 ? (boostTerms * score) / least : 1),
  );
  return combine({ should, minimumShouldMatch });
}

function fieldsOf({ fields, failOnUnsupportedField = true }: MoreLikeThisQuery, scope: Scope): Field[] {
  const defaults = fields ? undefined : defaultFieldsOf('equality', scope);
  if (defaults) return defaults.map(({ field }) => field).filter(({ traits }) => traits.isString);
  const found = (fields ?? ['*']).flatMap((name) => {
    const own = named(name, 'equality', scope);
    if (failOnUnsupportedField && !isGlob(name))
      for (const field of own) requireStrings(field, 'by likeness');
    return own.filter(({ traits }) => traits.isString);
  });
  return [...new Set(found)];
}

function checkQuery(query: MoreLikeThisQuery, { mapping, searchedMappings = [] }: Scope): void {
  const { like, unlike = [], fields, analyzer, minimumShouldMatch, maxQueryTerms = 1 } = query;
  if (like.length === 0) throw invalid('like', 'is empty', 'Give it a text or a document.');
  if (fields?.length === 0) throw invalid('fields', 'is empty', 'Name a field, or leave it out for all.');
  const examples = [...like, ...unlike];
  if (examples.length > MAX_EXAMPLES) {
    const message = `A query for similar documents may have ${MAX_EXAMPLES} examples, and has ${examples.length}.`;
    throw new KalendsError('LIMIT_EXCEEDED', message, { field: 'like', hint: 'Give fewer.' });
  }
  for (const example of examples) {
    if ('text' in example) checkTextLength(example.text);
    if ('id' in example && example.index === undefined && searchedMappings.length > 1)
      throw invalid(
        'like',
        'has an id, and the search has several indexes',
        'Name the index of the document.',
      );
  }
  checkedCount('maxQueryTerms', maxQueryTerms, 1);
  for (const name of COUNTS) if ((query[name] ?? 0) < 0) throw invalid(name, 'is negative', 'Use 0 or more.');
  if (analyzer !== undefined) mapping.settings.analysis.analyzer(analyzer);
  if (minimumShouldMatch !== undefined) parseMinimumShouldMatch(minimumShouldMatch);
}

const invalid = (option: string, problem: string, hint: string): KalendsError =>
  new KalendsError('INVALID_QUERY', `"${option}" of a query for similar documents ${problem}.`, {
    field: option,
    hint,
  });
