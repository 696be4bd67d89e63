import type { Field } from '../mapping/field.ts';
import type { TermScore } from './score.ts';

/** Lucene's defaults. */
const K1 = 1.2;
const B = 0.75;

export interface FieldTotals {
  /** How many documents have the field. */
  readonly documents: number;
  /** How many terms they have in it, together. */
  readonly terms: number;
}

/** What scoring needs to know of a whole index. */
export interface Statistics {
  totalsOf(field: Field): FieldTotals;
  documentsWith(term: string): number;
}

/** A term that occurs `f` times scores `ceiling * f / (f + saturation)`. */
export interface TermCurve {
  readonly ceiling: number;
  readonly saturation: number;
}

/** BM25 for a field without length norms, whose every document counts as one term long. */
export function termCurve({ field, term, boost }: TermScore, statistics: Statistics): TermCurve {
  // A date or a number scores its boost, as in Elasticsearch. Only `_weight` moves it along the curve.
  if (term === undefined) return { ceiling: boost * (K1 + 1), saturation: K1 };

  const { documents, terms } = statistics.totalsOf(field);
  const matches = statistics.documentsWith(term);
  const rarity = Math.log(1 + (documents - matches + 0.5) / (matches + 0.5));
  const averageLength = documents === 0 ? 1 : terms / documents;
  return { ceiling: boost * rarity * (K1 + 1), saturation: K1 * (1 - B + B / averageLength) };
}
