import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attempt, isFailure } from '../../server/common/errors.ts';
import { attemptSteps, sortInSteps, type Steps } from '../../server/common/steps.ts';
import { indexDocument, indexDocumentInSteps } from '../../server/mapping/index-document.ts';
import { readStored, readStoredInSteps } from '../../server/mapping/read-stored.ts';
import { writeSegment } from '../../server/segment/writer.ts';
import { analyzeValuesInSteps } from '../../server/text/analysis-in-steps.ts';
import { compileAnalysis } from '../../server/text/analysis.ts';
import { analyzeValues } from '../../server/text/analyzer.ts';
import { mappingOf, upTo } from '../segment/support.ts';

function finish<Result>(steps: Steps<Result>) {
  for (let count = 0; ; count++) {
    const step = steps.next();
    if (step.done) return { result: step.value, count };
  }
}

const WORDS = [
  'Häuser',
  'the',
  'der',
  'wi-fi',
  "l'été",
  '3.5',
  '東京',
  '👩‍🚀',
  '\u0301a',
  '<b>',
  'x\n',
  '',
  'a@b.co',
];
const LONG_TEXT = upTo(12_000)
  .map((at) => WORDS[(at * at + (at >> 3)) % WORDS.length])
  .join(' ');

test.each<any>([
  { tokenizer: 'standard', filters: ['lowercase', 'stop', { type: 'stemmer', language: 'german' }] },
  { tokenizer: 'whitespace', filters: ['word_delimiter_graph', 'lowercase', 'stop', 'shingle'] },
  { tokenizer: 'lowercase', charFilters: ['html_strip'], filters: ['unique'] },
  { tokenizer: 'uax_url_email', filters: [{ type: 'stop', remove_trailing: false }] },
])('%j gives the same tokens in steps', (parts) => {
  const analyzer = compileAnalysis(undefined).customChain(parts);
  const values = ['', LONG_TEXT, 'the end the'];
  expect(JSON.stringify(finish(analyzeValuesInSteps(analyzer, values)).result)).toBe(
    JSON.stringify(analyzeValues(analyzer, values)),
  );
});

test('sorting in steps is stable', () => {
  const items = upTo(10_000).map((at) => ({ at, key: (at * 7919) % 101 }));
  const byKey = (left: { key: number }, right: { key: number }) => left.key - right.key;
  expect(finish(sortInSteps(items, byKey)).result).toEqual(items.toSorted(byKey));
});

const MAPPING = mappingOf({
  text: { type: 'text', analyzer: 'german', copy_to: 'all' },
  all: { type: 'text' },
  tag: { type: 'keyword', ignore_above: 3 },
  at: { type: 'date', ignore_malformed: true },
  place: { type: 'geo_point', ignore_malformed: true },
  v: { type: 'dense_vector', dims: 2 },
  items: { type: 'nested', properties: { span: { type: 'integer_range' }, parts: { type: 'nested' } } },
});

const some = (one: fc.Arbitrary<unknown>) =>
  fc.oneof(one, fc.array(one, { maxLength: 4 }), fc.constant(null));
const members = (shape: Record<string, fc.Arbitrary<unknown>>) => fc.record(shape, { requiredKeys: [] });
const word = fc.constantFrom(...WORDS);
const source = members({
  text: some(word),
  tag: some(word),
  at: some(fc.constantFrom('2024-05-01', 'now-1d', 'never', { _value: '2020-01-01' })),
  place: some(fc.constantFrom([1, 2], { lat: 3, lon: 4 }, 'nowhere!')),
  v: fc.constantFrom([1, 2], [3, 0], [3, 0], [1]),
  fresh: some(fc.oneof(fc.nat(9), members({ inner: some(word) }))),
  items: some(
    members({ span: some(fc.record({ gte: fc.nat(9) })), parts: some(members({ name: some(word) })) }),
  ),
});

test('a source is read, and written to a segment, alike in steps and at once', async () => {
  const shown = (read: any) =>
    isFailure(read) ? read.message : { ...read, mapping: read.mapping.state, isLarge: undefined };
  const property = fc.asyncProperty(source, async (given: any) => {
    const atOnce = attempt(() => indexDocument(MAPPING, given, 0));
    const inSteps = finish(attemptSteps(indexDocumentInSteps(MAPPING, given, 0))).result;
    expect(JSON.stringify(shown(inSteps))).toBe(JSON.stringify(shown(atOnce)));
    if (isFailure(atOnce) || isFailure(inSteps)) return;
    const { mapping } = atOnce;
    expect(finish(readStoredInSteps(mapping, atOnce.source)).result).toEqual(
      readStored(mapping, atOnce.source),
    );
    const partsOf = async (middle: typeof atOnce) => {
      const documents = [atOnce, middle, atOnce].map((own, seqNo) => ({
        ...own,
        id: `${seqNo}`,
        seqNo,
        routing: undefined,
      }));
      return { ...(await writeSegment(mapping, { from: 0, to: 3, superseded: [], documents })), id: '' };
    };
    expect(await partsOf(inSteps)).toEqual(await partsOf(atOnce));
  });
  await fc.assert(property, { seed: 17, numRuns: 150 });
});

test.each<[string, any]>([
  ['a long text', { text: LONG_TEXT }],
  ['a long list', { tag: upTo(500).map(String) }],
  ['many items', { items: upTo(500).map((gte) => ({ span: { gte } })) }],
])('%s takes many steps', (_, given) => {
  expect(finish(indexDocumentInSteps(MAPPING, given, 0)).count).toBeGreaterThan(20);
});
