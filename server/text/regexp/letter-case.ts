import { groupBy } from '../../common/collections.ts';
import { type CharacterRange, codeOf } from './expression.ts';

/** No later plane of Unicode has letters with a case. */
const END_OF_CASED = 0x20000;
/** Its capital is `I`, but only Turkish takes that for the same letter. */
const DOTLESS_I = 'ı';

let known: Map<number, readonly number[]> | undefined;

function folded(letter: string): string {
  const upper = letter.toUpperCase();
  // The capital of a letter such as ß is two letters, which one character of a pattern cannot match.
  return (upper.length === letter.length && letter !== DOTLESS_I ? upper : letter).toLowerCase();
}

/** For each letter that has a case, all its forms. */
function formsOfLetters(): Map<number, readonly number[]> {
  const letters: string[] = [];
  for (let code = 0; code < END_OF_CASED; code++) {
    const character = String.fromCodePoint(code);
    if (/\p{Changes_When_Casemapped}/u.test(character)) letters.push(character);
  }
  const groups = [...groupBy(letters, folded).values()].map((forms) => forms.map(codeOf));
  return new Map(groups.flatMap((forms) => forms.map((code) => [code, forms] as const)));
}

/** A range, and the other forms of the letters in it. */
export function inAnyCase(range: CharacterRange): CharacterRange[] {
  const [first, last] = range;
  known ??= formsOfLetters();
  const ranges = [range];
  for (const code of first === last ? [first] : known.keys()) {
    if (code < first || code > last) continue;
    for (const form of known.get(code) ?? []) if (form < first || form > last) ranges.push([form, form]);
  }
  return ranges;
}
