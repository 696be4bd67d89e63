import { groupBy, itemAt } from '../../common/collections.ts';
import type { PartParameters } from '../parameters.ts';
import { flatten } from '../token-graph.ts';
import { graphGuard, type Token, type TokenFilter, type TokenStream } from '../token.ts';

export const MAX_SHINGLE_SIZE = 8;

/** A word, or the filler that stands for a removed one. */
type Word = Pick<Token, 'term' | 'start' | 'end'> & { readonly isFiller?: boolean };

/** Adds each run of neighbouring words as one term, at the position of its first word. */
export function shingleFilter(parameters: PartParameters): TokenFilter {
  const min = parameters.integer('min_shingle_size', 2, 2, MAX_SHINGLE_SIZE);
  const max = parameters.integer('max_shingle_size', 2, min, MAX_SHINGLE_SIZE);
  if (max < min) throw parameters.invalid('max_shingle_size', `at least min_shingle_size (${min})`);
  const keepsUnigrams = parameters.boolean('output_unigrams', true);
  const keepsLoneWords = parameters.boolean('output_unigrams_if_no_shingles');
  const separator = parameters.string('token_separator') ?? ' ';
  const filler = parameters.string('filler_token') ?? '_';

  const joined = (left: Word, right: Word): Word => ({
    term: left.term + separator + right.term,
    start: left.start,
    end: right.end,
    isFiller: left.isFiller && right.isFiller,
  });

  return {
    readsGraph: true,
    makesFragments: true,
    apply(given, text) {
      const stream = flatten(given);
      const tokensAt = groupBy(stream.tokens, ({ position }) => position);
      const words = wordsWithFillers(stream, tokensAt, filler, text.length);
      const guard = graphGuard('shingle filter');
      const tokens: Token[] = [];
      for (let position = 0; position < words.length; position++) {
        if (keepsUnigrams) for (const token of tokensAt.get(position) ?? []) tokens.push(token);
        // Words that share a position, such as synonyms, each make shingles of their own.
        let runs = itemAt(words, position);
        for (let size = 2; size <= max && position + size <= words.length; size++) {
          runs = runs.flatMap((run) =>
            itemAt(words, position + size - 1).map((word) => {
              guard(run.term.length + separator.length + word.term.length);
              return joined(run, word);
            }),
          );
          const positionLength = keepsUnigrams ? size : size - min + 1;
          for (const { term, start, end, isFiller } of size < min ? [] : runs)
            if (!isFiller) tokens.push({ term, position, start, end, type: 'shingle', positionLength });
        }
      }
      return tokens.length === 0 && keepsLoneWords ? stream : { tokens, positionCount: stream.positionCount };
    },
  };
}

/** The words at each position. As in Lucene, a filler has no width, and lies where the next word starts. */
function wordsWithFillers(
  { positionCount }: TokenStream,
  tokensAt: ReadonlyMap<number, readonly Token[]>,
  filler: string,
  textLength: number,
): (readonly Word[])[] {
  const words: (readonly Word[])[] = [];
  let start = textLength;
  for (let position = positionCount - 1; position >= 0; position--) {
    const tokens = tokensAt.get(position);
    start = tokens?.[0]?.start ?? start;
    words.push(tokens ?? [{ term: filler, start, end: start, isFiller: true }]);
  }
  return words.reverse();
}
