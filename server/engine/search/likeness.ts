import { groupBy, itemAt } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import type { JsonObject } from '../../json/value.ts';
import { textsOf, tokenize, tokenizingOf } from '../../mapping/field-texts.ts';
import { termKey } from '../../mapping/field-values.ts';
import type { Field } from '../../mapping/field.ts';
import { NONE } from '../../query/condition.ts';
import type { Example, Likeness, SelectedTerm, SelectedTerms, StoredExample } from '../../query/likeness.ts';
import { listedItems } from '../../query/listed-items.ts';
import type { Condition } from '../../query/resolved.ts';
import { countIn } from '../../search/count.ts';
import type { IndexReader, Matches } from '../../search/index-reader.ts';
import { allItems } from '../../search/item-positions.ts';
import { countTerms, itemsIn } from '../../search/statistics.ts';
import { bestTerms } from '../../text/term-vector-filter.ts';

/** How many distinct terms the examples of one query may have. The documents of each are counted. */
const MAX_TERMS = 100_000;
/** The same with repeats, which bounds the time that analyzing them takes. */
const MAX_TOKENS = 500_000;

/** Undefined for a document that is missing or hidden. `isOwn` tells whether it is in the searched index. */
export type ReadExample = (
  example: StoredExample,
) => Promise<{ source: JsonObject; isOwn: boolean } | undefined>;

/** A term, and how often the examples have it. */
interface Occurring {
  readonly field: Field;
  readonly term: string;
  termFreq: number;
}

/** The terms of some examples, by their keys. */
interface ExampleTerms {
  readonly ofDocuments: Map<string, Occurring>;
  readonly ofTexts: Map<string, Occurring>;
  readonly ids: string[];
}

/** Picks terms by tf-idf, as Lucene's MoreLikeThis does. Only the documents of `visible` count, or their items. */
export async function selectTerms(
  visible: Matches,
  likeness: Likeness,
  read: ReadExample,
): Promise<SelectedTerms> {
  const { nestedPath } = likeness;
  const counted = nestedPath === undefined ? visible : await itemsIn(visible, nestedPath);
  const liked = await termsOf(counted.reader, likeness.like, likeness, read);
  const unliked = await termsOf(counted.reader, likeness.unlike, likeness, read);
  const stopWords = new Set(likeness.stopWords);
  const documents = await countIn(counted);
  const best = (terms: readonly (Occurring & { docFreq: number })[]): SelectedTerm[] =>
    bestTerms(terms, { maxNumTerms: likeness.maxQueryTerms, ...likeness }, documents);

  async function withFrequencies(
    terms: ReadonlyMap<string, Occurring>,
  ): Promise<(Occurring & { docFreq: number })[]> {
    const kept = [...terms].filter(
      ([key, { term }]) => !stopWords.has(term) && !unliked.ofDocuments.has(key) && !unliked.ofTexts.has(key),
    );
    const counts = await countTerms(
      counted,
      kept.map(([key]) => key),
      false,
    );
    return kept.map(([key, term]) => ({ docFreq: counts.get(key)?.documents ?? 0, ...term }));
  }

  const byField = groupBy(await withFrequencies(liked.ofDocuments), ({ field }) => field);
  const byWord = groupBy(await withFrequencies(liked.ofTexts), ({ term }) => term);
  // A word of a text is sought only in the field in which it is commonest.
  const words = [...byWord.values()].map((same) =>
    itemAt(
      same.sort((left, right) => right.docFreq - left.docFreq),
      0,
    ),
  );
  const examples = await examplesAmong(visible.reader, liked.ids, nestedPath);
  return { ofDocuments: [...byField.values()].flatMap(best), ofTexts: best(words), examples };
}

async function examplesAmong(reader: IndexReader, ids: string[], nestedPath?: string): Promise<Condition> {
  const condition: Condition = ids.length === 0 ? NONE : { kind: 'ids', ids };
  return nestedPath === undefined
    ? condition
    : listedItems(await allItems({ reader, condition }, nestedPath));
}

/** Every example is analyzed as the searched index would analyze it, wherever it is stored. */
async function termsOf(
  { mapping, pacer }: IndexReader,
  examples: readonly Example[],
  { fields, analyzer: named }: Likeness,
  read: ReadExample,
): Promise<ExampleTerms> {
  const { analysis } = mapping.settings;
  const terms: ExampleTerms = { ofDocuments: new Map(), ofTexts: new Map(), ids: [] };
  let tokenCount = 0;
  function counted<Tokens extends readonly unknown[]>(tokens: Tokens): Tokens {
    if ((tokenCount += tokens.length) > MAX_TOKENS) throw tooMany(`${MAX_TOKENS} words`);
    return tokens;
  }
  for (const example of examples) {
    const stored = 'id' in example ? await read(example) : undefined;
    if ('id' in example && stored?.isOwn) terms.ids.push(example.id);
    const source = 'document' in example ? example.document : stored?.source;
    for (const field of fields.flatMap((path) => mapping.field(path) ?? [])) {
      if (pacer.isDue) await pacer.pause();
      const indexing = tokenizingOf(field, analysis);
      if (source) addTerms(terms.ofDocuments, field, counted(tokenize(indexing, textsOf(field, source))));
      if (!('text' in example)) continue;
      const analyzer =
        named === undefined ? (field.analyzers?.search ?? indexing.analyzer) : analysis.analyzer(named);
      addTerms(terms.ofTexts, field, counted(analyzer.analyze(example.text.toWellFormed())));
    }
  }
  return terms;
}

function addTerms(terms: Map<string, Occurring>, field: Field, tokens: readonly { term: string }[]): void {
  for (const { term } of tokens) {
    const key = termKey(field, term);
    const known = terms.get(key);
    if (known) known.termFreq++;
    else terms.set(key, { field, term, termFreq: 1 });
  }
  if (terms.size > MAX_TERMS) throw tooMany(`${MAX_TERMS} terms`);
}

function tooMany(limit: string): KalendsError {
  return new KalendsError('LIMIT_EXCEEDED', `The examples of a query have more than ${limit}.`, {
    field: 'like',
    hint: 'Give fewer examples, or name fewer fields.',
  });
}
