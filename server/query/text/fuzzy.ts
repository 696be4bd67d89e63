import { termKey } from '../../mapping/field-values.ts';
import type { Field } from '../../mapping/field.ts';
import { allowedEdits, editDistance, type Fuzziness, fuzzyBoost } from '../../text/fuzziness.ts';
import { combine, MATCHES_NOTHING } from '../combine.ts';
import { keysStartingWith, withAnyTerm } from '../condition.ts';
import type { Resolution } from '../resolution.ts';
import type { ResolvedQuery } from '../resolved.ts';
import { boosted } from '../score.ts';
import { checkedCount, expansionLimit, type FuzzyOptions } from './options.ts';
import { anyTerm, requireStrings } from './terms.ts';

/** No indexed term has more characters. */
const MAX_TERM_LENGTH = 32_766;
const STEPS_PER_CHARACTER = 10;

/** Lucene's FuzzyQuery: the nearest terms of the index, each scored by how near it is. */
export function fuzzyTerm(
  field: Field,
  text: string,
  fuzziness: Fuzziness,
  options: Omit<FuzzyOptions, 'fuzziness'>,
  resolution: Resolution,
): ResolvedQuery {
  resolution.countClauses(1);
  requireStrings(field, 'fuzzily');
  const { prefixLength = 0, transpositions = true } = options;
  const limit = expansionLimit(options.maxExpansions);
  const characters = Array.from(text);
  const fixed = characters.slice(0, checkedCount('prefixLength', prefixLength, 0)).join('');
  const edits = allowedEdits(fuzziness, text);
  if (edits === 0 || characters.length > MAX_TERM_LENGTH) return anyTerm(field, [text]);

  const start = termKey(field, fixed);
  const rest = text.slice(fixed.length);
  const candidates = resolution.lookups.terms.ask({
    range: keysStartingWith(start),
    near: { text: rest, edits, transpositions },
  });
  resolution.countSteps(candidates.length * characters.length * STEPS_PER_CHARACTER);
  const nearest = candidates
    .flatMap((key) => {
      const distance = editDistance(rest, key.slice(start.length), edits, transpositions);
      const term = key.slice(field.prefix.length);
      return distance === undefined ? [] : [{ key, term, boost: fuzzyBoost(text, term, distance) }];
    })
    .sort((left, right) => right.boost - left.boost)
    .slice(0, limit);
  if (nearest.length === 0) return MATCHES_NOTHING;

  resolution.countClauses(nearest.length - 1);
  const idf = { kind: 'commonest', terms: nearest.map(({ key }) => key) } as const;
  const query = combine({
    should: nearest.map(({ term, boost }) => boosted(anyTerm(field, [term], idf), Math.max(0, boost))),
  });
  // As in Lucene, a highlight marks every term that is near enough, and not only those that were searched for.
  return nearest.length < limit ? query : { ...query, extractedTerms: [withAnyTerm(candidates)] };
}
