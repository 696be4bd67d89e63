import { expect, test } from 'vitest';
import { compileAnalysis } from '../../server/text/analysis.ts';
import { analyzeValues } from '../../server/text/analyzer.ts';
import { highlight, HIGHLIGHT_DEFAULTS } from '../../server/text/highlight.ts';
import { recorded } from './recorded.ts';

const standard = compileAnalysis(undefined).analyzer('standard');

test.each(recorded('highlights'))('as in OpenSearch: $rule', ({ values, terms, options, expected }) => {
  const spans = analyzeValues(standard, values).filter(({ term }) => terms.includes(term));
  expect(highlight(values, spans, { ...HIGHLIGHT_DEFAULTS, ...options })).toEqual(expected);
});

test('overlapping matches share their tags, in whatever order they come', () => {
  const spans = [
    { term: 'len', start: 2, end: 5 },
    { term: 'kal', start: 0, end: 3 },
  ];
  expect(highlight(['kalends'], spans, { ...HIGHLIGHT_DEFAULTS, preTag: '[', postTag: ']' })).toEqual([
    '[kalen]ds',
  ]);
});

test('a match that runs past its fragment is not repeated in the next', () => {
  const spans = [
    { term: 'one two', start: 0, end: 8 },
    { term: 'two', start: 5, end: 8 },
  ];
  expect(highlight(['One. Two.'], spans, { ...HIGHLIGHT_DEFAULTS, fragmentSize: 0 })).toEqual([
    '<em>One. Two</em>',
  ]);
});

test('a weight can make a later fragment the best', () => {
  const best = (weight: number) =>
    highlight(
      ['A cat. A dog. '],
      [
        { term: 'cat', start: 2, end: 5 },
        { term: 'dog', start: 9, end: 12, weight },
      ],
      { ...HIGHLIGHT_DEFAULTS, fragmentSize: 0, numberOfFragments: 1 },
    );
  expect(best(1)).toEqual(['A <em>cat</em>.']);
  expect(best(2)).toEqual(['A <em>dog</em>.']);
});
