import { describe, expect, test } from 'vitest';
import { attempt } from '../../server/common/errors.ts';
import { compileAnalysis } from '../../server/text/analysis.ts';
import { LANGUAGES, STEMMED_LANGUAGES } from '../../server/text/languages.ts';

const builtIn = compileAnalysis(undefined);
const termsOf = (name: string, text: string, analysis = builtIn) =>
  analysis
    .analyzer(name)
    .analyze(text)
    .map(({ term }) => term);
const chain = (filters: any[], tokenizer: any = 'whitespace') => builtIn.customChain({ tokenizer, filters });
const filtered = (filters: any[], text: string, tokenizer?: any) =>
  chain(filters, tokenizer)
    .analyze(text)
    .map(({ term }) => term);

/** A word, and a text with a stop word and another form of that word. */
const FORMS = {
  danish: ['bil', 'og Bilerne'],
  dutch: ['boek', 'de Boeken'],
  finnish: ['talo', 'ja Taloissa'],
  french: ['écharpe', "de L'écharpes"],
  german: ['Handtuch', 'die Handtücher'],
  italian: ['albero', "di Dell'alberi"],
  norwegian: ['bil', 'og Bilene'],
  portuguese: ['sapato', 'os Sapatos'],
  russian: ['книга', 'с Книгами'],
  spanish: ['zapato', 'los Zapatos'],
  swedish: ['bil', 'och Bilarna'],
  turkish: ['kitap', 've KİTAPLARI'],
};

describe.each(LANGUAGES)('%s', (language) => {
  const [word, text] = FORMS[language] as [string, string];

  test('the analyzer drops a stop word, and gives two forms one stem', () => {
    expect(termsOf(language, word)).toHaveLength(1);
    expect(termsOf(language, text)).toEqual(termsOf(language, word));
  });

  test('the stemmer and the stop words have names of their own', () => {
    const stems = termsOf(language, word);
    for (const type of ['stemmer', 'snowball'])
      expect(filtered(['lowercase', { type, language }], word)).toEqual(stems);
    expect(filtered([{ type: 'stop', stopwords: `_${language}_` }], text)).toEqual(text.split(' ').slice(1));
  });
});

test.each(STEMMED_LANGUAGES)('the %s stemmer loads, and leaves a number alone', (language) => {
  expect(filtered([{ type: 'stemmer', language }], '2024')).toEqual(['2024']);
});

test('a language analyzer takes its own stop words, and words that are not stemmed', () => {
  const own = { type: 'german', stopwords: ['rote'], stem_exclusion: ['bücher'] };
  expect(termsOf('own', 'die rote Bücher Kinder', compileAnalysis({ analyzer: { own } }))).toEqual([
    'die',
    'bucher',
    'kind',
  ]);
});

test('words that a shop needs are no stop words', () => {
  expect(termsOf('french', "robe d'été")).toHaveLength(2);
  expect(termsOf('spanish', 'vestido largo de trabajo nuevo')).toHaveLength(4);
  expect(termsOf('spanish', 'sentido')).toHaveLength(1);
  expect(termsOf('turkish', 'ilk ve iyi')).toHaveLength(2);
});

test("Spanish stop words cover the pronouns and the auxiliary verbs' forms", () => {
  expect(termsOf('spanish', 'esto entre vosotros había sido también nuestro')).toEqual([]);
});

test.each<[any[], string, string]>([
  [['elision'], "L'avion qu’il aujourd'hui", "avion il aujourd'hui"],
  [[{ type: 'elision', articles: ['l'] }], "l'a L'b d'c", "a L'b d'c"],
  [[{ type: 'elision', articles: ['l'], articles_case: true }], "l'a L'b", 'a b'],
  [['apostrophe'], "Bursa'ya ev", 'Bursa ev'],
  [[{ type: 'lowercase', language: 'turkish' }], 'KIZ İZ', 'kız iz'],
  [[{ type: 'lowercase', language: 'greek' }], 'ΚΑΦΈΣ καφές', 'καφεσ καφεσ'],
  [[{ type: 'lowercase', language: 'irish' }], 'nÉan Nua', 'n-éan nua'],
  [[{ type: 'stop', remove_trailing: false }], 'the green a', 'green a'],
  [[{ type: 'snowball', language: 'Hungarian' }], 'házakban', 'ház'],
  [['german_normalization'], 'kühl kuehl fuß quer sauer', 'kuhl kuhl fuss quer sauer'],
  [[{ type: 'stemmer', language: 'german2' }], 'tuecher tücher', 'tuch tuch'],
  [['decimal_digit'], '४२ 𝟙𝟡 m²', '42 19 m²'],
  [['cjk_width'], 'Ｗｅｂ ﾊﾞｽ', 'Web バス'],
  [['keyword_repeat', 'porter_stem', 'remove_duplicates'], 'cups cup', 'cups cup cup'],
  [
    [{ type: 'stemmer_override', rules: 'geese, gooses => goose' }, 'porter_stem'],
    'geese goose',
    'goose goos',
  ],
  [['shingle'], 'a b c', 'a|a b|b|b c|c'],
  [
    [{ type: 'shingle', max_shingle_size: 3, output_unigrams: false, token_separator: '+' }],
    'a b c',
    'a+b a+b+c b+c',
  ],
  [['stop', { type: 'shingle', output_unigrams: false, filler_token: '?' }], 'x the the y', 'x ?|? y'],
  [[{ type: 'shingle', output_unigrams: false, output_unigrams_if_no_shingles: true }], 'a', 'a'],
  [
    [
      { type: 'synonym', synonyms: ['a, x'] },
      { type: 'shingle', output_unigrams: false },
    ],
    'a b',
    'a b|x b',
  ],
])('%j makes %j into %j', (filters, text, expected) => {
  expect(filtered(filters, text)).toEqual(expected.split(expected.includes('|') ? '|' : ' '));
});

test('CJK characters pair up while they touch', () => {
  expect(termsOf('cjk', 'the 東京都 ﾊﾞｽ 水 TV')).toEqual(['東京', '京都', 'バス', '水', 'tv']);
  const filter = { type: 'cjk_bigram', output_unigrams: true, ignored_scripts: ['katakana'] };
  expect(chain([filter], 'standard').analyze('京都バス')).toMatchObject([
    { term: '京', position: 0 },
    { term: '京都', position: 0, positionLength: 2, start: 0, end: 2 },
    { term: '都', position: 1 },
    { term: 'バス', position: 2 },
  ]);
});

test('URLs and email addresses stay whole', () => {
  const text =
    'Ask mailto:a.b+c@shop.co.uk, or see (https://shop.test:81/a?b=1#c now) www.shop.de. notes.txt 10.0.0.1';
  const tokens = chain([], 'uax_url_email').analyze(text);
  expect(
    tokens.filter(({ type }) => type !== '<ALPHANUM>').map(({ term, type }) => `${type} ${term}`),
  ).toEqual([
    '<EMAIL> a.b+c@shop.co.uk',
    '<URL> https://shop.test:81/a?b=1#c',
    '<URL> www.shop.de',
    '<URL> 10.0.0.1',
  ]);
  expect(tokens.map(({ start, end }) => text.slice(start, end))).toEqual(tokens.map(({ term }) => term));
  expect(tokens.map(({ position }) => position)).toEqual([...tokens.keys()]);
});

test.each<[object, string, string]>([
  [{ type: 'stemmer', language: 'light_german' }, 'is "light_german"', '"german"'],
  [{ type: 'stop', stopwords_path: 'stop.txt' }, 'does not support "stopwords_path"', '"stopwords"'],
  [{ type: 'stemmer_override', rules: ['mice'] }, 'The rule "mice"', 'mice => mouse'],
  [{ type: 'shingle', min_shingle_size: 3 }, 'max_shingle_size', 'at least min_shingle_size (3)'],
  [{ type: 'shingle', max_shingle_size: 9 }, 'max_shingle_size', '2 to 8'],
  [{ type: 'cjk_bigram', ignored_scripts: ['hangol'] }, '"hangol"', '"hangul"'],
  [{ type: 'word_delimiter_graph', type_table: ['ab => ALPHA'] }, 'one character', '- => ALPHA'],
  [{ type: 'word_delimiter_graph', type_table: ['- => ALFA'] }, '"ALFA"', 'ALPHA'],
])('%j is refused', (filter, message, hint) => {
  expect(attempt(() => chain([filter]))).toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining(message),
    details: { hint: expect.stringContaining(hint) },
  });
});
