// Porter's algorithm of 1980, with the two later rules (bli, logi) that Lucene has. The packages for it change
// the case of their input or treat "y" differently, so they do not always give Lucene's stems.

/** The rules of one step, under the last letter of their suffix, longest suffix first. */
type Rules = ReadonlyMap<string, readonly (readonly [suffix: string, replacement: string])[]>;

const DOUBLE_SUFFIXES = rules(`ational>ate tional>tion enci>ence anci>ance izer>ize bli>ble alli>al entli>ent
  eli>e ousli>ous ization>ize ation>ate ator>ate alism>al iveness>ive fulness>ful ousness>ous aliti>al iviti>ive
  biliti>ble logi>log`);
const DERIVATIONS = rules('icate>ic ative alize>al iciti>ic ical>ic ful ness');
const RESIDUES = rules(
  'al ance ence er ic able ible ant ement ment ent sion>s tion>t ou ism ate iti ous ive ize',
);

export function porterStem(term: string): string {
  if (term.length < 3) return term;
  let word = withoutVerbEnding(withoutPluralEnding(term));
  if (word.endsWith('y') && hasVowel(word.slice(0, -1))) word = `${word.slice(0, -1)}i`;
  word = applyRules(applyRules(word, DOUBLE_SUFFIXES, 1), DERIVATIONS, 1);
  return tidied(applyRules(word, RESIDUES, 2));
}

function withoutPluralEnding(word: string): string {
  if (!word.endsWith('s') || word.endsWith('ss')) return word;
  return word.slice(0, word.endsWith('sses') || word.endsWith('ies') ? -2 : -1);
}

function withoutVerbEnding(word: string): string {
  if (word.endsWith('eed')) return measure(word.slice(0, -3)) > 0 ? word.slice(0, -1) : word;
  const stem = word.endsWith('ed') ? word.slice(0, -2) : word.endsWith('ing') ? word.slice(0, -3) : '';
  if (!hasVowel(stem)) return word;
  if (stem.endsWith('at') || stem.endsWith('bl') || stem.endsWith('iz')) return `${stem}e`;
  if (stem.at(-1) === stem.at(-2) && !isVowelAt(stem, stem.length - 1)) {
    return 'lsz'.includes(stem.slice(-1)) ? stem : stem.slice(0, -1);
  }
  return measure(stem) === 1 && endsShort(stem) ? `${stem}e` : stem;
}

/** Only the longest suffix that fits is tried. */
function applyRules(word: string, step: Rules, minMeasure: number): string {
  const rule = step.get(word.slice(-1))?.find(([suffix]) => word.endsWith(suffix));
  if (rule === undefined) return word;
  const [suffix, replacement] = rule;
  const stem = word.slice(0, -suffix.length);
  // The "s" or "t" before "ion" counts as part of the stem.
  const measured = step === RESIDUES ? stem + replacement : stem;
  return measure(measured) >= minMeasure ? stem + replacement : word;
}

function tidied(word: string): string {
  let result = word;
  if (word.endsWith('e')) {
    const stem = word.slice(0, -1);
    const size = measure(stem);
    if (size > 1 || (size === 1 && !endsShort(stem))) result = stem;
  }
  return result.endsWith('ll') && measure(result) > 1 ? result.slice(0, -1) : result;
}

function isVowel(letter: string | undefined, followsConsonant: boolean): boolean {
  if (letter === 'y') return followsConsonant;
  return letter === 'a' || letter === 'e' || letter === 'i' || letter === 'o' || letter === 'u';
}

function isVowelAt(word: string, index: number): boolean {
  let vowel = false;
  for (let at = 0; at <= index; at++) vowel = isVowel(word[at], at > 0 && !vowel);
  return vowel;
}

function hasVowel(word: string): boolean {
  return /[aeiou]|.y/s.test(word);
}

/** Porter's m: how often a consonant follows a vowel. */
function measure(word: string): number {
  let count = 0;
  let previous = false;
  for (let at = 0; at < word.length; at++) {
    const vowel: boolean = isVowel(word[at], at > 0 && !previous);
    if (previous && !vowel) count++;
    previous = vowel;
  }
  return count;
}

/** Consonant, vowel, consonant, as in "hop", where the last is not w, x or y. */
function endsShort(word: string): boolean {
  const last = word.length - 1;
  if (last < 2 || 'wxy'.includes(word.slice(-1))) return false;
  return !isVowelAt(word, last) && isVowelAt(word, last - 1) && !isVowelAt(word, last - 2);
}

function rules(text: string): Rules {
  const byLastLetter = new Map<string, (readonly [string, string])[]>();
  for (const rule of text.split(/\s+/)) {
    const [suffix = '', replacement = ''] = rule.split('>');
    const group = [...(byLastLetter.get(suffix.slice(-1)) ?? []), [suffix, replacement] as const];
    byLastLetter.set(
      suffix.slice(-1),
      group.sort(([left], [right]) => right.length - left.length),
    );
  }
  return byLastLetter;
}
