import type { GraphQLSchema } from 'graphql';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { authenticate } from '../../../server/engine/access/authenticate.ts';
import { findFollower, listFollowers } from '../../../server/engine/follow/followers.ts';
import { followCollection } from '../../../server/engine/follow/start.ts';
import { RunningSearch } from '../../../server/engine/search/running.ts';
import { schema } from '../../../server/graphql/schema.ts';
import { buildTypedSchema } from '../../../server/graphql/typed/schema.ts';
import { ROUTES } from '../../../server/rest/routes.ts';
import { until } from '../../support/process.ts';
import { GRAPHQL, type Need, type Operation, REST, type Subject, TYPED } from './operations.ts';
import { ACME, bearer, FOLLOWED, ROOT_SECRET, startVault, type TestKey, type Vault } from './vault.ts';

type Holder = 'stranger' | 'filtered' | 'named' | 'read' | 'write' | 'admin';

/** For each need: the least key that meets it, and those for the same indexes that fall short. */
const LADDER: Record<Need, { enough: Holder | 'root'; short: Holder[] }> = {
  key: { enough: 'read', short: [] },
  owner: { enough: 'admin', short: ['filtered', 'named', 'write'] },
  read: { enough: 'read', short: [] },
  unfiltered: { enough: 'read', short: ['filtered', 'named'] },
  write: { enough: 'write', short: ['filtered', 'named', 'read'] },
  admin: { enough: 'admin', short: ['filtered', 'named', 'read', 'write'] },
  fullAdmin: { enough: 'root', short: ['filtered', 'named', 'write', 'admin'] },
};

interface Reply {
  status: number | undefined;
  text: string;
  challenge: string | null | undefined;
}

/** One way to call an operation. */
interface Variant {
  label: string;
  namesIndex: boolean;
  /** What the request says, which a reply may repeat. */
  sent: string;
  send(id: string, headers: Record<string, string>): Promise<Reply>;
}

let vault: Vault;
let keys: Record<Holder, TestKey>;
let ids = 0;

beforeAll(async () => {
  vault = await startVault();
  const limits = { requestsPerSecond: 100_000 };
  keys = {
    stranger: await vault.newKey({ admin: ['elsewhere*'] }),
    filtered: await vault.newKey({ read: ['vault*'], filter: ACME, limits }),
    named: await vault.newKey({ read: ['vault*'], fields: ['at', 'amount'], limits }),
    read: await vault.newKey({ read: ['vault*'] }),
    write: await vault.newKey({ write: ['vault*'] }),
    admin: await vault.newKey({ admin: ['vault*'] }),
  };
});

/** Makes the thing that an operation works on, and returns its id. The admin of `vault*` owns it. */
async function setUp(subject: Subject | undefined): Promise<string> {
  const id = `n${++ids}`;
  const { root, server } = vault;
  const { client, secret } = keys.admin;
  switch (subject) {
    case 'document':
      return (await client.index('vault').index({}, { id })).id;
    case 'index':
      await client.index(`vault-${id}`).createIndex();
      return id;
    case 'alias':
      await client.updateAliases([{ add: { index: ['vault'], alias: { name: `vault-${id}` } } }]);
      return id;
    case 'template':
      await root.putComponentTemplate({ name: `${id}-spare` });
      await root.putComponentTemplate({ name: id, aliases: [{ name: 'vault-all' }] });
      await root.putTemplate({ name: `${id}-composed`, patterns: [`vault-c${id}`], composedOf: [id] });
      return (await root.putTemplate({ name: id, patterns: ['vault-t*'] })).name;
    case 'script':
      return (await root.putScript({ id, source: '1' })).id;
    case 'key':
      return (await client.createApiKey({ name: 'vault-made', read: ['vault'] })).id;
    case 'scroll':
      return (await client.index('vault').openScroll({ size: 1 })).id;
    case 'pointInTime':
      // The other keys list and close their own, so they must have none left from an earlier test.
      await server.engine.database.pointsInTime.deleteMany();
      return (await client.index('vault').openPointInTime()).id;
    case 'task': {
      const slowly = { dryRun: true, batchSize: 1, requestsPerSecond: 0.001, wait: false };
      const task = await client.index('vault').updateByQuery({ all: true, ...slowly });
      onTestFinished(async () => void (await root.tasks.cancel(task.id)));
      return task.id;
    }
    case 'search': {
      const engine = { ...server.context, access: await authenticate(server.engine, secret) };
      const search = new RunningSearch(engine, ['vault'], {});
      onTestFinished(() => search.finish());
      return search.control.label.id;
    }
    case 'follower': {
      const index = `vault-${id}`;
      await server.engine.database.client.db(FOLLOWED).collection('notes').insertOne({});
      await followCollection(server.context, { index, database: FOLLOWED, collection: 'notes' });
      await until(async () => (await findFollower(server.context, index))?.state === 'following');
      // Later tests compare the database before and after a call, so no follower may go on.
      onTestFinished(async () => {
        for (const follower of await listFollowers(server.context))
          await root.index(follower.index.name).deleteIndex();
        await until(() => server.engine.tasks.size === 0);
      });
      return id;
    }
    case undefined:
      return id;
  }
}

/** All that a refused call must leave as it was. */
async function state() {
  const { database, searches } = vault.server.engine;
  const rows = (name: string, projection: object) =>
    database.db.collection(name).find({}, { projection }).toArray();
  return Promise.all([
    rows('root', { version: 1 }),
    rows('lanes', { nextSeqNo: 1, version: 1 }),
    rows('tasks', { status: 1, requestsPerSecond: 1 }),
    rows('scrolls', { position: 1 }),
    rows('pointsInTime', { expires: 1 }),
    rows('keys', { _id: 1 }),
    [...searches.values()].filter(({ signal }) => signal.aborted).length,
  ]);
}

/** The values and the names of the fields that the key "named" may not read. */
const HIDDEN_FIELDS = /classified|globex|acme|\\?"(tenant|note|tags)\\?"/g;

const isForbidden = ({ status, text }: Reply) => status === 403 || text.includes('"FORBIDDEN"');
const hasFailed = ({ status = 500, text }: Reply) => status >= 400 || /"code":"[A-Z_]+"/.test(text);

/** The first variant is the one that is also carried out. */
async function tryKeys({ needs, on, shows }: Operation, variants: Variant[]) {
  const { enough, short } = LADDER[needs];
  const id = await setUp(on);
  const before = await state();
  for (const { label, namesIndex, send } of variants) {
    for (const headers of [
      {},
      bearer(keys.admin.secret.replace(/.$/, (last) => (last === '0' ? '1' : '0'))),
    ]) {
      expect(await send(id, headers), label).toMatchObject({
        status: 401,
        challenge: expect.stringContaining('Bearer'),
      });
    }
    for (const holder of ['stranger', ...short] as const) {
      const reply = await send(id, bearer(keys[holder].secret));
      const about = `${label} with the key "${holder}": ${reply.text}`;
      const mustRefuse =
        needs === 'fullAdmin' || (needs !== 'owner' && (namesIndex || holder !== 'stranger'));
      if (mustRefuse) expect(isForbidden(reply), about).toBe(true);
      else if (!isForbidden(reply)) expect(reply.text, about).not.toContain('vault');
      if (shows && needs === 'owner' && !isForbidden(reply)) expect(reply.text, about).not.toContain(shows);
    }
  }
  expect(await state()).toEqual(before);

  for (const { label, send } of needs === 'read' ? variants : []) {
    const reply = await send(id, bearer(keys.filtered.secret));
    expect(isForbidden(reply), `${label}: ${reply.text}`).toBe(false);
    for (const hidden of ['classified', 'globex', shows ?? []].flat())
      expect(reply.text, label).not.toContain(hidden);
  }

  // Whether it is answered or refused, a reply has nothing of a hidden field but what the request itself spelt out.
  for (const { label, sent, send } of variants) {
    const { text } = await send(id, bearer(keys.named.secret));
    const shown = (text.match(HIDDEN_FIELDS) ?? []).map((found) => found.replace(/\W/g, ''));
    expect(
      shown.filter((word) => !sent.includes(word)),
      `${label}: ${text}`,
    ).toEqual([]);
    if (needs === 'read') expect(text, label).not.toMatch(/FORBIDDEN|security_exception/);
  }

  const allowed = await variants[0]!.send(id, bearer(enough === 'root' ? ROOT_SECRET : keys[enough].secret));
  expect(hasFailed(allowed), allowed.text).toBe(false);
  if (shows) expect(allowed.text).toContain(shows);
}

function rootFieldsOf(of: GraphQLSchema) {
  const roots = {
    query: of.getQueryType(),
    mutation: of.getMutationType(),
    subscription: of.getSubscriptionType(),
  };
  return Object.entries(roots).flatMap(([kind, type]) =>
    Object.keys(type?.getFields() ?? {}).map((field) => ({ kind, field })),
  );
}

async function post(path: string, query: string, headers: Record<string, string>): Promise<Reply> {
  const accept = query.startsWith('subscription') ? 'text/event-stream' : 'application/json';
  const response = await fetch(vault.server.url + path, {
    method: 'POST',
    headers: { ...headers, accept, 'content-type': 'application/json' },
    body: JSON.stringify({ query }),
  });
  let text = '';
  for await (const chunk of response.body!.pipeThrough(new TextDecoderStream()))
    if (/^data: .*\n/m.test((text += chunk))) break;
  return { status: response.status, text, challenge: response.headers.get('www-authenticate') };
}

describe.each([
  { path: '/graphql', table: GRAPHQL, fields: rootFieldsOf(schema) },
  {
    path: '/graphql/vault',
    table: TYPED,
    fields: rootFieldsOf(buildTypedSchema({ name: 'vault', fields: [] })),
  },
])('$path', ({ path, table, fields }) => {
  test('has a row for each root field', () => {
    expect(Object.keys(table).sort()).toEqual(fields.map(({ field }) => field).sort());
  });

  test.each(fields)('$kind $field', async ({ kind, field }) => {
    const [operation, rest] = table[field]!;
    const send: Variant['send'] = (id, headers) =>
      post(path, `${kind} { ${field} ${rest.replaceAll('$id', id)} }`, headers);
    await tryKeys(operation, [{ label: field, sent: rest, namesIndex: operation.needs !== 'key', send }]);
  });
});

describe('REST', () => {
  const routes = ROUTES.map((route) => ({ name: `${route.methods[0]} ${route.paths[0]}`, route }));

  test('has a row for each route', () => {
    expect(Object.keys(REST).sort()).toEqual(routes.map(({ name }) => name).sort());
  });

  test.each(routes)('$name', async ({ name, route }) => {
    const [operation, { body, query = '', typedQuery = query, values } = {}] = REST[name]!;
    const given: Record<string, string> = { index: 'vault', type: '_doc', ...values };
    const variants = route.paths.flatMap((pattern) =>
      route.methods.map((method): Variant => {
        const path = pattern.replace(/\{(\w+)\}/g, (_, placeholder) => given[placeholder] ?? '$id');
        const search = pattern.includes('{type}') ? typedQuery : query;
        return {
          label: `${method} ${pattern}`,
          sent: search + JSON.stringify(body),
          namesIndex: operation.needs !== 'key' && /"vault"|\/vault/.test(path + JSON.stringify(body)),
          async send(id, headers) {
            const own = body && JSON.parse(JSON.stringify(body).replaceAll('$id', id));
            const reply = await vault.server.rest(
              method,
              `${path.replaceAll('$id', id)}?${search}`,
              own,
              headers,
            );
            return { ...reply, challenge: reply.headers['www-authenticate'] };
          },
        };
      }),
    );
    await tryKeys(operation, variants);
  });
});

describe('the other routes', () => {
  const statusOf = async (path: string, secret?: string) =>
    (await vault.server.rest('GET', path, undefined, { accept: 'text/html', ...(secret && bearer(secret)) }))
      .status;

  test('only /_health needs no key', async () => {
    const paths = ['/_health', '/', '/graphql', '/graphql/vault', '/_metrics', '/_demo', '/_no_such_route'];
    expect(await Promise.all(paths.map((path) => statusOf(path)))).toEqual([
      200, 401, 401, 401, 401, 401, 401,
    ]);
  });

  test('/_metrics needs the right to read every document', async () => {
    const [all, filtered] = [
      await vault.newKey({ read: ['*'] }),
      await vault.newKey({ read: ['*'], filter: ACME }),
    ];
    const statuses = [all, filtered, await vault.newKey({ read: ['*'], fields: ['at'] }), keys.admin].map(
      ({ secret }) => statusOf('/_metrics', secret),
    );
    expect(await Promise.all(statuses)).toEqual([200, 403, 403, 403]);
  });
});
