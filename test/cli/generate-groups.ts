// generate.test.ts compiles this beside freshly generated types.
import { createClient } from '../../sdk/index.ts';
import type { Indexes } from './kalends.generated.ts';

export async function groups(url: string) {
  const trips = createClient<Indexes>({ url }).index('trips');
  const days = trips.groups({
    sources: [
      { terms: { field: 'from', missingBucket: 'LAST' } },
      { dateHistogram: { field: 'at', name: 'day', interval: 'DAY' } },
    ],
    aggregations: { delay: { avg: { field: 'delay' } } },
  });
  for await (const { key, count, delay } of days) {
    const row: [string, number, number | null] = [key.day, count, delay];
    // @ts-expect-error A source with a missing bucket may be null.
    console.log(row, key.from.toString());
    // @ts-expect-error A source with a name is not under its field.
    console.log(key.at);
  }
  for await (const { key, count } of trips.groups({ sources: { terms: { field: 'from' } } }))
    console.log(key.from.toString(), count.toFixed());
  const { page, top, pairs } = await trips.aggregate({
    aggregations: {
      page: {
        composite: { sources: { terms: { field: 'from' } } },
        aggregations: { all: { sum: { field: 'delay' } } },
      },
      top: { topTerms: { field: 'from' }, aggregations: { all: { sum: { field: 'delay' } } } },
      pairs: { multiTerms: { terms: [{ field: 'from' }, { field: 'delay' }] } },
    },
  });

  // @ts-expect-error A keyword has no periods.
  trips.groups({ sources: { dateHistogram: { field: 'from', interval: 'DAY' } } });
  // @ts-expect-error There is no such field.
  await trips.aggregate({ aggregations: { it: { multiTerms: { terms: [{ field: 'form' }] } } } });
  // @ts-expect-error A keyword has no addresses.
  await trips.aggregate({ aggregations: { it: { ipRange: { field: 'from', ranges: [] } } } });
  const numbers: (number | undefined)[] = [
    page.buckets[0]?.all,
    top.buckets[0]?.all,
    top.otherCount,
    pairs.buckets[0]?.key.length,
  ];
  return [numbers, page.buckets[0]?.key.from.toString(), page.pageInfo.endCursor];
}
