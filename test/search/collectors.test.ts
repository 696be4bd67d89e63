import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { FieldSortKey } from '../../server/query/sort.ts';
import type { GroupScan } from '../../server/search/aggregations/grouping.ts';
import { scanGroups } from '../../server/search/aggregations/scan.ts';
import { topDocs } from '../../server/search/top-docs.ts';
import { allLive } from '../../server/segment/reader.ts';
import { allOf, compare, letters, long, mappingOf, segmentOf, upTo } from '../segment/support.ts';

const mapping = mappingOf({
  at: { type: 'date' },
  other: { type: 'date' },
  big: { type: 'long' },
  tag: { type: 'keyword' },
});
const fieldAt = (path: string) => mapping.field(path)!;

async function indexOf(batches: Record<string, any>[][]) {
  const [segments, all] = [[], []] as [any[], { id: string; source: Record<string, any> }[]];
  for (const batch of batches) {
    const from = all.length;
    const rows = batch.map((source, at) => ({
      id: String(((from + at) * 7919) % 10_007),
      seqNo: from + at,
      source,
    }));
    segments.push(allLive(await segmentOf(mapping, rows, from, all.push(...rows))));
  }
  return { rows: all, matches: allOf(mapping, segments) };
}

describe('top documents', () => {
  async function expectPages(
    batches: Record<string, any>[][],
    keys: FieldSortKey[],
    limit: number,
    idsDescend = false,
  ) {
    const { rows, matches } = await indexOf(batches);
    const valueOf = ({ source }: (typeof rows)[number], { field, mode, missingValue }: FieldSortKey) =>
      [source[field.path] ?? []]
        .flat()
        .sort(compare)
        .at(mode === 'min' ? 0 : -1) ??
      missingValue ??
      null;
    const expected = rows
      .map((row) => ({ id: row.id, values: keys.map((key) => valueOf(row, key)) }))
      .sort((left, right) => {
        for (const [at, { descending, missingFirst }] of keys.entries()) {
          const [a, b] = [left.values[at], right.values[at]];
          const order =
            a === null || b === null
              ? (+(a === null) - +(b === null)) * (missingFirst ? -1 : 1)
              : compare(a, b) * (descending ? -1 : 1);
          if (order !== 0) return order;
        }
        return compare(left.id, right.id) * (idsDescend ? -1 : 1);
      });
    for (let from = 0; from <= rows.length; from += limit) {
      const start = from === 0 ? undefined : { ...expected[from - 1]!, index: 'test' };
      const page = await topDocs([{ ...matches, index: 'test', keys }], { idsDescend, start, limit });
      expect(page.map(({ id, values }) => ({ id, values }))).toEqual(expected.slice(from, from + limit));
    }
  }

  test('are those of a plain sort, from any start', async () => {
    const values: Record<string, fc.Arbitrary<any>> = {
      at: fc.nat(5),
      other: fc.nat(5),
      big: long,
      tag: letters(1),
    };
    const batch = fc.constantFrom(1, 1, 3).chain((maxLength) => {
      const lists = Object.entries(values).map(([path, value]) => [path, fc.array(value, { maxLength })]);
      return fc.array(fc.record<any>(Object.fromEntries(lists)), {
        minLength: 1,
        maxLength: 45,
        size: 'max',
      });
    });
    const key = fc.constantFrom(...Object.keys(values)).chain((path) =>
      fc
        .record({
          mode: fc.constantFrom('min', 'max'),
          descending: fc.boolean(),
          missingFirst: fc.boolean(),
          missingValue: fc.option(values[path]!, { nil: undefined, freq: 2 }),
        })
        .map((own): FieldSortKey => ({ kind: 'field', field: fieldAt(path), ...own })),
    );
    const property = fc.asyncProperty(
      fc.array(batch, { minLength: 1, maxLength: 3 }),
      fc.array(key, { maxLength: 2 }),
      fc.integer({ min: 2, max: 20 }),
      fc.boolean(),
      expectPages,
    );
    await fc.assert(property, { seed: 1, numRuns: 120 });
  });

  test.each([false, true])('tell a missing value from the 64-bit integers that round to it', (descending) => {
    const missingValue = 2n ** 62n;
    const batches = [
      [{ big: 1 }, {}, {}, {}],
      [-2n, -1n, 1n, 2n].map((step) => ({ big: missingValue + step })),
    ];
    const key = { kind: 'field', field: fieldAt('big'), mode: 'min', missingFirst: false } as const;
    return expectPages(batches, [{ ...key, descending, missingValue }], 1);
  });

  test('have exact sums up to the ends of 64 bits', async () => {
    const { matches } = await indexOf([[2, 1].map((small) => ({ big: [small, 1n - 2n ** 63n] }))]);
    const keys = [
      { kind: 'field', field: fieldAt('big'), mode: 'sum', descending: false, missingFirst: false },
    ] as const;
    const top = await topDocs([{ ...matches, index: 'test', keys }], { idsDescend: false, limit: 2 });
    expect(top.map(({ values }) => values)).toEqual([[2n - 2n ** 63n], [3n - 2n ** 63n]]);
  });
});

describe('groups', () => {
  const sourceOf = (path: string) => ({ cells: [{ field: fieldAt(path) }] });

  test('by a keyword have the counts and sums of a plain loop, whether or not every document has values', async () => {
    const document = (requiredKeys?: []) =>
      fc.record({ tag: fc.constantFrom('a', 'b', 'c'), other: fc.nat(99), at: fc.nat(9) }, { requiredKeys });
    const batch = fc.oneof(
      ...[document(), document([])].map((one) => fc.array(one, { minLength: 1, maxLength: 70, size: 'max' })),
    );
    const property = fc.asyncProperty(
      fc.array(batch, { minLength: 1, maxLength: 3 }),
      fc.subarray(['other', 'at']),
      async (batches, paths) => {
        const { rows, matches } = await indexOf(batches);
        const groups = await scanGroups({
          sources: [matches],
          groupings: [{ kind: 'values', source: sourceOf('tag'), accepts: (key) => key !== 'b' }],
          measures: paths.map((path) => ({ source: sourceOf(path), statistic: 'sum' })),
          top: { size: 3, ranks: [] },
          limit: Infinity,
        });
        const expected = ['a', 'c'].flatMap((tag) => {
          const own = rows.filter(({ source }) => source.tag === tag);
          const measures = paths.map((path) => own.reduce((sum, { source }) => sum + (source[path] ?? 0), 0));
          return own.length === 0 ? [] : { keys: [tag], count: own.length, measures };
        });
        expect(groups).toMatchObject(expected);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test('are exact when their keys take several passes', async () => {
    // 150 documents have 2,000 values each. Every tenth value is in the next document too.
    const valuesOf = (n: number) =>
      upTo(2000).map((at) => (at % 10 === 0 ? 2000 * (n + 1) + at + 1 : 2000 * n + at));
    const { matches } = await indexOf([upTo(150).map((n) => ({ big: valuesOf(n), at: n }))]);
    const counts = new Map<number, number>();
    for (const value of upTo(150).flatMap(valuesOf)) counts.set(value, (counts.get(value) ?? 0) + 1);

    let asked = 0;
    const scan: GroupScan = { sources: [matches], groupings: [], limit: Infinity };
    const top = await scanGroups({
      ...scan,
      groupings: [{ kind: 'values', source: sourceOf('big'), accepts: () => ++asked > 0 }],
      measures: [{ source: sourceOf('at'), statistic: 'sum' }],
      top: {
        size: 3,
        ranks: [
          { by: 'count', direction: -1 },
          { by: 0, direction: -1 },
        ],
      },
    });
    expect(asked, 'the first pass gave up').toBeGreaterThan(counts.size);
    expect(top).toEqual(
      [298_001, 298_011, 298_021].map((key) => ({
        keys: [key],
        count: 2,
        measures: [148 + 149],
        total: 300_000,
        siblings: counts.size,
      })),
    );
    const measures = [{ source: sourceOf('big'), statistic: 'cardinality' }] as const;
    expect(await scanGroups({ ...scan, measures })).toEqual([
      { keys: [], count: 150, measures: [counts.size] },
    ]);
  });

  test('are not counted from the accuracy terms of a field that is being rebuilt', async () => {
    const { matches } = await indexOf([[{ at: 1 }]]);
    const source = { cells: [{ field: { ...fieldAt('at'), epoch: 1 } }] };
    const groupings = [{ kind: 'values', source, keyOf: () => 0, keyOfRange: () => 0 }] as const;
    await expect(scanGroups({ sources: [matches], groupings, limit: 10 })).rejects.toThrow('not indexed yet');
  });
});
