import { createClient } from '../../../sdk/index.ts';
import { freshDatabaseName } from '../../support/mongo.ts';
import { startServer, type TestServer } from '../../support/server.ts';

export const ROOT_SECRET = 'a-root-secret-of-thirty-two-bytes';
/** The database whose collections the vault's server may follow. */
export const FOLLOWED = freshDatabaseName();
export const ACME = { term: { field: 'tenant', value: 'acme' } };

export const MAPPINGS = {
  properties: {
    at: { type: 'date' },
    tenant: { type: 'keyword' },
    note: { type: 'text', term_vector: 'yes' },
    amount: { type: 'integer' },
    tags: { type: 'keyword' },
  },
};

export type NewKey = Omit<Parameters<TestServer['client']['createApiKey']>[0], 'name'>;

export const clientOf = (server: TestServer, apiKey: string) =>
  createClient({ url: server.url, apiKey, retries: 0 });

export const bearer = (secret: string) => ({ authorization: `Bearer ${secret}` });

/** A server with an admin key, and an index `vault` in which two tenants have a document each. */
export async function startVault() {
  const server = await startServer(freshDatabaseName(), {
    apiKey: ROOT_SECRET,
    followAllow: [`${FOLLOWED}.*`],
  });
  const root = clientOf(server, ROOT_SECRET);
  await root.index('vault').createIndex({ mappings: MAPPINGS, aliases: [{ name: 'vault-all' }] });
  await root.index('vault').bulk([
    { index: { id: '1', document: { at: '2024-01-10', tenant: 'acme', note: 'public words', amount: 1 } } },
    {
      index: {
        id: '2',
        document: { at: '2024-03-10', tenant: 'globex', note: 'classified words', amount: 2 },
      },
    },
  ]);

  async function newKey(rights: NewKey) {
    const key = await root.createApiKey({ name: 'test', ...rights });
    return { ...key, client: clientOf(server, key.secret) };
  }
  return { server, root, newKey };
}

export type Vault = Awaited<ReturnType<typeof startVault>>;
export type TestKey = Awaited<ReturnType<Vault['newKey']>>;
