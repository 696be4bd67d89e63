// generate.test.ts compiles this beside freshly generated types.
import { createClient } from '../../sdk/index.ts';
import type { Indexes } from './kalends.generated.ts';

export async function trends(url: string) {
  const trips = createClient<Indexes>({ url }).index('trips');
  const dateHistogram = { field: 'at', interval: 'DAY' } as const;
  const { days } = await trips.aggregate({
    aggregations: {
      days: {
        dateHistogram,
        aggregations: {
          soFar: { runningTotal: { filter: { term: { field: 'from', value: 'SFO' } } } },
          change: { change: { of: 'CARDINALITY', field: 'from' } },
          lastYear: { earlier: { by: 'YEAR' }, aggregations: { smooth: { movingAverage: { window: 7 } } } },
        },
      },
    },
  });
  const typed: [number, number | null, Date, number | null][] = days.map(({ soFar, change, lastYear }) => [
    soFar,
    change,
    lastYear.start,
    lastYear.smooth,
  ]);
  // @ts-expect-error The first bucket has no change.
  const changes: number[] = days.map(({ change }) => change);

  // @ts-expect-error Only the buckets of a histogram have trends.
  await trips.aggregate({ aggregations: { soFar: { runningTotal: {} } } });
  const misspelt = { change: { of: 'SUM', field: 'serail' } } as const;
  // @ts-expect-error There is no such field.
  await trips.aggregate({ aggregations: { days: { dateHistogram, aggregations: { misspelt } } } });
  const [histogram, before] = [
    { field: 'serial', interval: 1 } as const,
    { earlier: { by: 'YEAR' } } as const,
  ];
  // @ts-expect-error Only dates have earlier periods.
  await trips.aggregate({ aggregations: { steps: { histogram, aggregations: { before } } } });
  return [typed, changes];
}
