// Compiled against the generated types by generate-contract.test.ts. Each @ts-expect-error must be an error.
import { createClient } from '../../sdk/index.ts';
import type { Indexes } from './kalends.generated.ts';

export async function right(url: string) {
  const client = createClient<Indexes>({ url });
  const products = client.index('products');
  await products.index({ name: 'Lamp', tags: ['new'], size: { width: 1, height: 2 } }, { id: 1 });
  await products.update(1, { doc: { size: { width: 3 } } });
  await client.index('orders').index({ name: 'First', total: 7 }, { id: 1 });
  const { source } = (await products.get(1))!;
  const sure: [string, string[], number | undefined] = [source.name, source.tags, source.size?.width];

  const { hits } = await client.index('products,orders').search({
    query: {
      bool: { should: [{ term: { field: 'tags', value: 'new' } }, { range: { field: 'total', gt: 1 } }] },
    },
    sort: { field: 'name' },
  });
  const both: [string, number | null | undefined][] = hits.map((hit) => [hit.source.name, hit.source.total]);
  return { sure, both };
}

export async function wrong(url: string) {
  const client = createClient<Indexes>({ url });
  const products = client.index('products');
  // @ts-expect-error The name is required.
  await products.index({ tags: [] });
  // @ts-expect-error It takes only lists.
  await products.index({ name: 'Lamp', tags: 'new' });
  // @ts-expect-error A size has both sides.
  await products.index({ name: 'Lamp', tags: [], size: { width: 1 } });
  // @ts-expect-error A required field cannot be cleared.
  await products.update(1, { doc: { name: null } });
  const { hits } = await products.search({ source: { includes: ['t*'] } });
  // @ts-expect-error The wildcard may have left it out.
  hits.map(({ source }) => source.name.length);

  // @ts-expect-error There is no such index.
  client.index('products,order');
  const both = client.index('products,orders');
  // @ts-expect-error Neither has this field.
  await both.count({ term: { field: 'totl', value: 1 } });
  // @ts-expect-error One of the two cannot sort by it.
  await both.search({ sort: { field: 'note' } });
  // @ts-expect-error A write needs one index.
  await both.index({ name: 'Lamp', tags: [] });
}
