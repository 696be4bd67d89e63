import { isAscii } from '../offsets.ts';
import { lowercase } from '../filters/case.ts';
import { forEachGram, readGramShape } from '../grams.ts';
import { type PartParameters, type PartTypes, unescapeSetting } from '../parameters.ts';
import { expansionGuard, pushToken, type Token, type Tokenizer, withTerm } from '../token.ts';
import { anyOf, CHARACTER_GROUPS, type CharacterTest, oneOf, runTokenizer } from './character-groups.ts';
import { pathHierarchyTokenizer } from './path-hierarchy.ts';
import { asciiWords, unicodeWords } from './standard.ts';
import { urlAndEmailTokenizer } from './urls-and-emails.ts';

const DEFAULT_TOKEN_LENGTH = 255;
const MAX_TOKEN_LENGTH = 1024 * 1024;

const stoppingAtSpaces = (tokenizer: Tokenizer): Tokenizer =>
  Object.assign(tokenizer, { stopsAtSpaces: true });

const letters = stoppingAtSpaces(runTokenizer(CHARACTER_GROUPS.letter, DEFAULT_TOKEN_LENGTH));

export const TOKENIZER_TYPES = {
  standard: (parameters): Tokenizer => standardTokenizer(readMaxLength(parameters)),
  uax_url_email: (parameters): Tokenizer => {
    const maxLength = readMaxLength(parameters);
    return urlAndEmailTokenizer(standardTokenizer(maxLength), maxLength);
  },
  whitespace: (parameters): Tokenizer =>
    stoppingAtSpaces(splittingOn(CHARACTER_GROUPS.whitespace, parameters)),
  keyword: (): Tokenizer => (text) => [{ term: text, position: 0, start: 0, end: text.length, type: 'word' }],
  letter: (): Tokenizer => letters,
  lowercase: (): Tokenizer =>
    stoppingAtSpaces((text) => letters(text).map((token) => withTerm(token, lowercase(token.term)))),
  ngram: (parameters): Tokenizer => gramTokenizer(parameters, false),
  edge_ngram: (parameters): Tokenizer => gramTokenizer(parameters, true),
  char_group: (parameters): Tokenizer => splittingOn(readSeparators(parameters), parameters),
  path_hierarchy: pathHierarchyTokenizer,
} satisfies PartTypes<Tokenizer>;

function standardTokenizer(maxLength: number): Tokenizer {
  return stoppingAtSpaces(
    (text) => (isAscii(text) ? asciiWords(text, maxLength) : undefined) ?? unicodeWords(text, maxLength),
  );
}

function readMaxLength(parameters: PartParameters): number {
  return parameters.integer('max_token_length', DEFAULT_TOKEN_LENGTH, 1, MAX_TOKEN_LENGTH);
}

function splittingOn(isSeparator: CharacterTest, parameters: PartParameters): Tokenizer {
  return runTokenizer((codePoint) => !isSeparator(codePoint), readMaxLength(parameters));
}

function readSeparators(parameters: PartParameters): CharacterTest {
  const entries = (parameters.list('tokenize_on_chars') ?? []).map(unescapeSetting);
  const groups = entries
    .filter((entry) => entry.length !== 1)
    .map((name) => parameters.lookUp('tokenize_on_chars', name, CHARACTER_GROUPS));
  return anyOf([...groups, oneOf(entries.filter((entry) => entry.length === 1).join(''))]);
}

function readTokenCharacters(parameters: PartParameters): CharacterTest {
  const names = parameters.list('token_chars') ?? [];
  const custom = parameters.string('custom_token_chars');
  if (custom === undefined && names.includes('custom')) {
    throw parameters.invalid('custom_token_chars', 'the characters that "custom" stands for');
  }
  const groups = { ...CHARACTER_GROUPS, custom: oneOf(custom ?? '') };
  return names.length === 0
    ? () => true
    : anyOf(names.map((name) => parameters.lookUp('token_chars', name, groups)));
}

function gramTokenizer(parameters: PartParameters, edgeOnly: boolean): Tokenizer {
  const shape = readGramShape(parameters, edgeOnly);
  const words = runTokenizer(readTokenCharacters(parameters), Infinity);
  return (text) => {
    const guard = expansionGuard('n-gram tokenizer');
    const tokens: Token[] = [];
    for (const word of words(text)) {
      forEachGram(word.term, shape, (start, end) => {
        guard(end - start);
        pushToken(tokens, text, word.start + start, word.start + end);
      });
    }
    return tokens;
  };
}
