// mongoose.test.ts compiles this beside freshly generated types.
import { createClient } from '../../sdk/index.ts';
import type { Indexes } from './kalends.generated.ts';

export async function calls(url: string, cursor: AsyncIterable<{ _id: object; total: object }>) {
  const orders = createClient<Indexes>({ url }).index('orders');
  const { hits } = await orders.search({
    query: { range: { field: 'total', gte: 10 } },
    sort: [{ field: 'createdAt' }],
  });
  await orders.count({ term: { field: 'items._id', value: '64b7f0c2a1b2c3d4e5f60718' } });
  await orders.count({ geoDistance: { field: 'shipTo', origin: { lat: 52.5, lon: 13.4 }, distance: '5km' } });
  await orders.load(cursor);
  const total: number | bigint | null | undefined = hits[0]?.source.total;

  // @ts-expect-error Secrets are left out.
  await orders.count({ exists: { field: 'account.passwordHash' } });
  // @ts-expect-error Bytes cannot be searched.
  await orders.count({ term: { field: 'receipt', value: 'aGk=' } });
  return total;
}
