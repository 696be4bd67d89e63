import { setTimeout as sleep } from 'node:timers/promises';
import type { Db } from 'mongodb';
import { type Client, createClient, type Task } from '../../../sdk/index.ts';
import {
  COUNTER_MAPPINGS,
  COUNTERS,
  EVENT_MAPPINGS,
  EVENT_SETTINGS,
  EVENTS,
  EXACT_SOURCE,
  KEYED_UPDATE,
  SCRIPT,
  TEMPLATE,
} from '../format-1/data.ts';
import {
  COMPONENT,
  COMPOSABLE,
  DIGEST_MAPPINGS,
  DIGESTS,
  FOLLOWED,
  ORDER_MAPPINGS,
  ORDERS,
  SHOP_MAPPINGS,
  SHOP_SETTINGS,
  SHOPS,
} from './data.ts';

/** After its first batch, a task waits for thousands of years. */
const HELD = { requestsPerSecond: 1e-12, wait: false };
const SLOW = { requestsPerSecond: 3, wait: false };

/** Fills a server that writes format 2, and returns what it made up meanwhile. */
export async function seed(url: string, db: Db) {
  const { secret: admin } = await createClient({ url }).createApiKey({ name: 'root', admin: ['*'] });
  const client = createClient({ url, apiKey: admin });
  const filter = { term: { field: 'venue.city', value: 'Vigo' } };
  const { secret: tenant } = await client.createApiKey({ name: 'vigo', read: ['events'], filter });
  const revoked = await client.createApiKey({ name: 'gone', write: ['events'] });
  await client.revokeApiKey(revoked.id);

  await client.updateServerSettings({ defaultSearchTimeout: '90s' });
  await client.putTemplate(TEMPLATE);
  await client.putScript(SCRIPT);

  const events = client.index<any>('events');
  await events.createIndex({ mappings: EVENT_MAPPINGS, settings: EVENT_SETTINGS });
  for (const { id, source } of EVENTS) await events.index(source, { id });
  await events.index(EVENTS[0]!.source, { id: 'deleted', version: 40, versionType: 'EXTERNAL' });
  await events.delete('deleted');
  const isPublic = { term: { field: 'isPublic', value: true } };
  await client.updateAliases([{ add: { index: ['events'], alias: { name: 'public', filter: isPublic } } }]);
  await events.search({ stats: ['front-page'] });
  const scroll = await events.openScroll({ sort: [{ field: 'at' }], size: 5, keepAlive: '12h' });

  const notes = client.index<any>('shop/notes');
  await notes.createIndex({ mappings: { dynamic: false, properties: { n: { type: 'long' } } } });
  await notes.index({ n: 1 }, { id: 'sum' });
  await notes.update('sum', KEYED_UPDATE);
  const headers = { authorization: `Bearer ${admin}`, 'content-type': 'application/json' };
  await fetch(`${url}/shop%2Fnotes/_doc/exact?routing=east`, { method: 'PUT', headers, body: EXACT_SOURCE });

  const digests = client.index<any>('digests');
  await digests.createIndex({ mappings: DIGEST_MAPPINGS, settings: { number_of_shards: 1 } });
  await digests.bulk(DIGESTS.map(({ id, source }) => ({ index: { id, document: source } })));
  await digests.delete('d0');
  await digests.index({ n: -1 }, { id: 'd1' });

  const shops = client.index<any>('shops');
  await shops.createIndex({ mappings: SHOP_MAPPINGS, settings: SHOP_SETTINGS });
  await shops.bulk(SHOPS.map(({ id, source }) => ({ index: { id, document: source } })));
  const rights = { read: ['shops'], fields: ['name'], limits: { openScrolls: 3 } };
  const { secret: names } = await client.createApiKey({ name: 'names', ...rights });

  await client.putComponentTemplate(COMPONENT);
  await client.putTemplate(COMPOSABLE);
  await client.index('visits-old').index({ at: '2024-05-01' });

  await db.client.db(FOLLOWED.database).collection<any>(FOLLOWED.collection).insertMany(ORDERS);
  await client.followers.follow({ ...FOLLOWED, mappings: ORDER_MAPPINGS });
  const verify = await client.followers.verify(FOLLOWED.collection, HELD);
  while ((await client.tasks.get(verify.id))!.processed === 0) await sleep(10);
  await client.followers.pause(FOLLOWED.collection);

  return {
    keys: { admin, tenant, names, revoked: revoked.secret },
    scroll: scroll.id,
    tasks: { ...(await seedTasks(client, db)), verify: verify.id },
  };
}

async function seedTasks(client: Client, db: Db) {
  async function counters(name: string) {
    const index = client.index(name);
    await index.createIndex({ mappings: COUNTER_MAPPINGS, settings: { number_of_shards: 2 } });
    await index.bulk(COUNTERS.map(({ id, source }) => ({ index: { id, document: source } })));
    return index;
  }
  /** Holds a task once its checkpoint matches. */
  async function heldAt(pattern: RegExp, { id }: Task) {
    const isThere = async () => {
      const row = await db.collection<any>('tasks').findOne({ _id: id });
      if (row.status !== 'running') throw new Error(`The task "${row.description}" ended too soon.`);
      return pattern.test(row.checkpoint);
    };
    while (!(await isThere())) await sleep(10);
    await client.tasks.rethrottle(id, HELD.requestsPerSecond);
    if (!(await isThere())) throw new Error('A task went on before it could be held. Run it again.');
    return id;
  }
  const walk = { ...HELD, batchSize: 2 };
  const asDate = { type: 'date', format: 'dd/MM/yyyy' };
  const query = { range: { field: 'n', gte: 1 } };

  const ended = await (
    await counters('ended')
  ).updateByQuery({ all: true, script: { source: 'ctx._source.n = "x"' }, wait: false });
  while ((await client.tasks.get(ended.id))!.status === 'RUNNING') await sleep(10);
  await counters('copied');
  await counters('checked');
  const copy = { source: { index: ['copied'] }, destination: { index: 'copy' }, copyMapping: true };
  return {
    ended: ended.id,
    update: await heldAt(
      /after/,
      await (
        await counters('updated')
      ).updateByQuery({ all: true, script: { id: 'add', params: { by: 10 } }, ...walk }),
    ),
    delete: await heldAt(
      /"offset":2/,
      await (await counters('thinned')).deleteByQuery({ query, sort: [{ field: 'n' }], ...walk }),
    ),
    reindex: await heldAt(/after/, await client.reindex({ ...copy, ...walk })),
    filling: await heldAt(
      /fill.*"lane":1/,
      await (await counters('filling')).changeField('day', asDate, SLOW),
    ),
    checking: await heldAt(
      /check.*after/,
      await (await counters('checking')).changeField('day', asDate, SLOW),
    ),
    check: await heldAt(
      /^(?=.*"documents")(?=.*"lane":1)/,
      await client.checkIndexes({ index: ['checked'], ...SLOW }),
    ),
  };
}
