import type { Document } from 'mongodb';
import { itemAt } from '../../collections.ts';
import type { PhraseCondition, PhraseWord } from '../../query/condition.ts';
import { positionsOf, totalWeight, weightAt } from './postings.ts';

/** How often a phrase occurs in a document, as Lucene counts it: a match that is `n` moves off counts `1 / (1 + n)`. */
export function phraseFrequency(phrase: PhraseCondition): Document {
  return phrase.slop === 0 ? exactFrequency(phrase) : sloppyFrequency(phrase);
}

/** Each place of a word implies a start of the phrase. A match is a start on which all words agree. */
function exactFrequency({ field, words }: PhraseCondition): Document {
  const starts = words.map(({ terms, offset }) =>
    offset === 0
      ? positionsOf(terms)
      : { $map: { input: positionsOf(terms), in: { $subtract: ['$$this', offset] } } },
  );
  return totalWeight(field, { $setIntersection: starts });
}

const bind = (vars: Document, body: unknown): Document => ({ $let: { vars, in: body } });
const item = (list: unknown, index: unknown): Document => ({ $arrayElemAt: [list, index] });
const positionOf = (word: unknown, cursor: unknown): Document => item(item('$$lists', word), cursor);

/**
 * Lucene's SloppyPhraseMatcher, as a fold with one step for each occurrence of a word. Each word has a cursor
 * into its positions. The word that implies the earliest start leads, and moves on until it has passed the
 * next earliest. The narrowest spread of starts on the way is a match if it is within the slop.
 */
function sloppyFrequency({ field, words, slop }: PhraseCondition): Document {
  const eachWord = (body: Document): Document => ({
    $map: { input: { $range: [0, words.length] }, as: 'word', in: body },
  });
  const offsets = words.map(({ offset }) => offset);
  const starts = eachWord({
    $subtract: [positionOf('$$word', item('$$cursors', '$$word')), item(offsets, '$$word')],
  });
  const withStarts = (cursors: unknown, whenExhausted: Document, body: Document): Document =>
    bind(
      { cursors: withoutCollisions(words, cursors) },
      bind({ starts }, { $cond: [{ $in: [null, '$$starts'] }, whenExhausted, body] }),
    );

  const spreadFrom = (start: Document): Document => ({ $subtract: [{ $max: '$$starts' }, start] });
  const newLead = (total: Document | number): Document => ({
    total,
    cursors: '$$cursors',
    lead: { $indexOfArray: ['$$starts', { $min: '$$starts' }] },
    next: item({ $sortArray: { input: '$$starts', sortBy: 1 } }, 1),
    spread: spreadFrom({ $min: '$$starts' }),
  });

  const weight = weightAt(field, positionOf(0, { $first: '$$value.cursors' }));
  const share = { $divide: [weight, { $add: [1, '$$value.spread'] }] };
  const total = { $add: ['$$value.total', { $cond: [{ $lte: ['$$value.spread', slop] }, share, 0] }] };
  const leadStart = item('$$starts', '$$value.lead');
  const sameLead = {
    $mergeObjects: [
      '$$value',
      { cursors: '$$cursors', spread: { $min: ['$$value.spread', spreadFrom(leadStart)] } },
    ],
  };
  const advanced = eachWord({
    $add: [item('$$value.cursors', '$$word'), { $toInt: { $eq: ['$$word', '$$value.lead'] } }],
  });
  const step = withStarts(
    advanced,
    { total },
    { $cond: [{ $gt: [leadStart, '$$value.next'] }, newLead(total), sameLead] },
  );

  const fold = {
    input: { $range: [0, { $sum: { $map: { input: '$$lists', in: { $size: '$$this' } } } }] },
    initialValue: withStarts(
      words.map(() => 0),
      { total: 0 },
      newLead(0),
    ),
    in: { $cond: ['$$value.cursors', step, '$$value'] },
  };
  return bind(
    { lists: words.map(({ terms }) => positionsOf(terms)) },
    bind({ last: { $reduce: fold } }, '$$last.total'),
  );
}

/** One occurrence cannot stand for a word that the phrase repeats, so the later word's cursor moves past it. */
function withoutCollisions(words: readonly PhraseWord[], cursors: unknown): unknown {
  // Words that share a term form a group, which the first of them names.
  const groups: number[] = [];
  for (const { terms } of words) {
    const first = words.findIndex((other) => other.terms.some((term) => terms.includes(term)));
    groups.push(first < groups.length ? itemAt(groups, first) : first);
  }
  if (new Set(groups).size === words.length) return cursors;

  const rivals = {
    $filter: {
      input: { $range: [0, '$$this'] },
      as: 'rival',
      cond: { $eq: [item(groups, '$$rival'), item(groups, '$$this')] },
    },
  };
  const taken = {
    $map: { input: rivals, as: 'rival', in: positionOf('$$rival', item('$$value', '$$rival')) },
  };
  const free = {
    $filter: {
      input: { $range: ['$$from', { $add: ['$$from', { $size: '$$taken' }, 1] }] },
      as: 'cursor',
      // A cursor past the end has no position, and so is free.
      cond: { $not: [{ $in: [{ $ifNull: [positionOf('$$this', '$$cursor'), -1] }, '$$taken'] }] },
    },
  };
  const settled = bind({ taken, from: item('$$wanted', '$$this') }, { $first: free });
  return bind(
    { wanted: cursors },
    {
      $reduce: {
        input: { $range: [0, words.length] },
        initialValue: [],
        in: { $concatArrays: ['$$value', [settled]] },
      },
    },
  );
}
