// A regular expression goes from its text (parse.ts) to an `Expression`, which ../regexp.ts hands to RE2. RE2 has no
// complement and no intersection, so an expression with either becomes an automaton instead (automaton.ts).

/** The first and the last code point of a run. */
export type CharacterRange = readonly [first: number, last: number];

export type Expression =
  /** One character. The ranges ascend, and neither overlap nor touch. */
  | { readonly kind: 'set'; readonly ranges: readonly CharacterRange[] }
  | { readonly kind: 'sequence' | 'union' | 'intersection'; readonly parts: readonly Expression[] }
  | { readonly kind: 'repeat'; readonly part: Expression; readonly min: number; readonly max: number }
  | { readonly kind: 'complement'; readonly part: Expression };

export const LAST_CODE_POINT = 0x10ffff;

export const codeOf = (character: string): number => character.codePointAt(0) ?? 0;

export function setOf(ranges: readonly CharacterRange[]): Expression & { kind: 'set' } {
  const merged: [number, number][] = [];
  for (const [first, last] of ranges.toSorted(([left], [right]) => left - right)) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return { kind: 'set', ranges: merged };
}

export function allBut(ranges: readonly CharacterRange[]): CharacterRange[] {
  const gaps: CharacterRange[] = [];
  let next = 0;
  for (const [first, last] of setOf(ranges).ranges) {
    if (first > next) gaps.push([next, first - 1]);
    next = last + 1;
  }
  return next > LAST_CODE_POINT ? gaps : [...gaps, [next, LAST_CODE_POINT]];
}

export const sequenceOf = (parts: readonly Expression[]): Expression => ({ kind: 'sequence', parts });

export const anyNumberOf = (part: Expression): Expression => ({
  kind: 'repeat',
  part,
  min: 0,
  max: Infinity,
});

export function partsOf(expression: Expression): readonly Expression[] {
  if (expression.kind === 'set') return [];
  return 'part' in expression ? [expression.part] : expression.parts;
}
