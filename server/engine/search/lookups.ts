import { KalendsError } from '../../common/errors.ts';
import { valuesAt } from '../../json/dotted.ts';
import { quote } from '../../json/stringify.ts';
import type { JsonObject, JsonValue } from '../../json/value.ts';
import { showsPath } from '../../mapping/shown-source.ts';
import { allOf } from '../../query/condition.ts';
import type { Likeness, SelectedTerms } from '../../query/likeness.ts';
import { Lookups, type TermSearch, type TermsLookup } from '../../query/lookups.ts';
import type { Query } from '../../query/query.ts';
import { type Ranker, rankingRefused } from '../../query/rankings.ts';
import { resolveQuery } from '../../query/resolve.ts';
import type { Condition } from '../../query/resolved.ts';
import { statisticsFor } from '../../search/statistics.ts';
import { findTerms } from '../../search/term-search.ts';
import type { Access } from '../access/access.ts';
import { wholeOf } from '../access/fields.ts';
import { keyCondition } from '../access/filter.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { type NamedIndex, resolveOneIndex } from '../catalog/resolve.ts';
import { scopeOf } from '../catalog/scope.ts';
import { parseSource } from '../documents/document.ts';
import { readFiltered } from '../documents/filtered.ts';
import { routingFor } from '../documents/routing.ts';
import type { FreshRead } from '../fresh/fresh-read.ts';
import { openReader, type ReadMoment } from '../segments/readers.ts';
import { selectTerms } from './likeness.ts';

/** How many of an index's terms one query may bring into the server, to test them there. */
const MAX_CANDIDATES = 250_000;
/** How many filtered aliases a terms lookup may lead through. Their filters could look each other up in a circle. */
const MAX_DEPTH = 2;

/** One index as one caller sees it at one moment, which is all that answering lookups takes. A `Target` is one. */
export interface IndexMoment extends ReadMoment {
  readonly index: IndexDefinition;
  readonly access: Access;
  readonly now: number;
  /** What `now` means in the filter of the caller's key, which a point in time must not take back. `now` by default. */
  readonly keyNow?: number;
  /** Waits for the indexes that follow a collection. Without it they are read as they are. */
  readonly freshRead?: FreshRead;
  /** How many terms lookups, each through a filtered alias, have led here. */
  readonly depth?: number;
  /** Answers `knn` and `rrf`. Only a search has it: see rankings.ts. */
  readonly ranker?: Ranker;
}

/** The documents of an index that the caller's key lets through. */
export const permittedIn = (moment: IndexMoment, index = moment.index): Condition =>
  keyCondition(moment.access, index, moment.keyNow ?? moment.now);

/** Runs `resolve`, which must be pure. If it asks about the stored documents, it runs again with the answers. */
export async function withLookups<Result>(
  moment: IndexMoment,
  resolve: (lookups: Lookups) => Result,
): Promise<Result> {
  const lookups = new Lookups();
  let result = resolve(lookups);
  if (lookups.isOpen) {
    await lookups.terms.answerWith(termReader(moment));
    await lookups.values.answerWith((lookup) => readValues(moment, lookup));
    await lookups.likenesses.answerWith(async (likeness) => [await readLikeness(moment, likeness)]);
    await lookups.rankings.answerWith(
      (query) => moment.ranker?.documents(query, moment.index.name) ?? Promise.reject(rankingRefused(query)),
    );
    await lookups.nearestItems.answerWith(
      (query) => moment.ranker?.items(query, moment.index.name) ?? Promise.reject(rankingRefused(query.knn)),
    );
    result = resolve(lookups);
  }
  if (lookups.statistics.isOpen) {
    const reader = await openReader(moment, moment.index);
    const condition = permittedIn(moment);
    await lookups.statistics.answerWith((score) => statisticsFor({ reader, condition }, score));
  }
  return result;
}

/** What the caller may see of an index: the documents that both its key and an alias's filter let through. */
export async function visibleIn(
  moment: IndexMoment,
  aliasFilter: Query | undefined,
  byKey = permittedIn(moment),
): Promise<Condition> {
  if (!aliasFilter) return byKey;
  // An alias's filter may use hidden fields, also in its lookups. Without them a negation would let everything through.
  const index = wholeOf(moment.index);
  const byAlias = await withLookups(
    { ...moment, index, access: moment.access.withAllFields },
    (lookups) => resolveQuery(aliasFilter, scopeOf(index, moment.now), lookups).condition,
  );
  return allOf([byKey, byAlias]);
}

function termReader(moment: IndexMoment): (search: TermSearch) => Promise<string[]> {
  let remaining = MAX_CANDIDATES;
  // The terms that a pattern expands to show in an explanation, so only those of documents the key may see count.
  const condition = permittedIn(moment);
  return async (search) => {
    const reader = await openReader(moment, moment.index);
    const terms = await findTerms(
      { reader, condition },
      search,
      Math.min(search.limit ?? Infinity, remaining + 1),
    );
    remaining -= terms.length;
    if (remaining >= 0) return terms;
    throw new KalendsError(
      'LIMIT_EXCEEDED',
      `The query would have to test more than ${MAX_CANDIDATES} terms of index "${moment.index.name}".`,
      {
        index: moment.index.name,
        hint: 'Give fuzzy terms a "prefixLength", and start regular expressions with plain characters.',
      },
    );
  };
}

async function readValues(moment: IndexMoment, lookup: TermsLookup): Promise<JsonValue[]> {
  const named = resolveOneIndex(moment.catalog, lookup.index, moment.access.read);
  const source = await readSource(moment, named, lookup, quote(lookup.path));
  if (!showsPath(named.index.mapping, lookup.path)) {
    const { name } = named.index;
    throw new KalendsError(
      'INVALID_QUERY',
      `Index "${name}" leaves ${quote(lookup.path)} out of its sources.`,
      {
        index: name,
        hint: 'Look the values up in a field that its "_source" shows.',
      },
    );
  }
  return source ? valuesAt(source, lookup.path).filter((value) => value !== null) : [];
}

async function readLikeness(moment: IndexMoment, likeness: Likeness): Promise<SelectedTerms> {
  const { catalog, access, index: own } = moment;
  const counted = { reader: await openReader(moment, own), condition: permittedIn(moment, own) };
  return selectTerms(counted, likeness, async (example) => {
    const named = resolveOneIndex(catalog, example.index ?? own.name, access.read);
    const source = await readSource(moment, named, example, 'An example');
    return source && { source, isOwn: named.index.id === own.id };
  });
}

/** Undefined for a document that is missing, or that a filter hides. `what` is wanted of it, for an error. */
async function readSource(
  moment: IndexMoment,
  named: NamedIndex,
  { id, routing }: Pick<TermsLookup, 'id' | 'routing'>,
  what: string,
): Promise<JsonObject | undefined> {
  const { snapshot, depth = 0 } = moment;
  routingFor(named, id, routing);
  const { index, alias } = named;
  if (index.mapping.options._source?.enabled === false) {
    throw new KalendsError(
      'INVALID_QUERY',
      `${what} cannot be looked up in index "${index.name}", whose source is disabled.`,
      {
        index: index.name,
        hint: 'Keep the values in an index that has its source.',
      },
    );
  }
  if (alias?.filter && depth === MAX_DEPTH) {
    const message = `Terms lookups lead through more than ${MAX_DEPTH} filtered aliases, as far as ${quote(alias.name)}.`;
    throw new KalendsError('LIMIT_EXCEEDED', message, {
      index: alias.name,
      hint: "In an alias's filter, look values up in an index by its own name.",
    });
  }
  if (index.followed) await moment.freshRead?.admit([index], snapshot);
  const visible = await visibleIn({ ...moment, index, depth: depth + 1 }, alias?.filter);
  const stored = (await readFiltered(snapshot, index, [id], { withSource: true, condition: visible })).get(
    id,
  );
  return stored && parseSource(stored);
}
