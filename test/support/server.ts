import { expect } from 'vitest';
import { createClient, KalendsError } from '../../sdk/index.ts';
import { serverContext } from '../../server/engine/engine.ts';
import { type EngineOptions, openEngine } from '../../server/engine/open.ts';
import { type HttpOptions, HttpServer } from '../../server/http/server.ts';
import { createLog } from '../../server/log/log.ts';
import { afterFile } from './after-file.ts';
import { freshDatabaseName, mongoUri } from './mongo.ts';
import { callRest, type RestBody } from './rest.ts';

export type TestServer = Awaited<ReturnType<typeof startServer>>;

/** A whole server in this process, on a real port and the shared mongod. Two on one `database` are two servers of one deployment. */
export async function startServer(
  database = freshDatabaseName(),
  options: Partial<EngineOptions & HttpOptions> = {},
) {
  const engine = await openEngine({ uri: mongoUri(), database, log: createLog('error'), ...options });
  const http = new HttpServer(engine, {
    host: '127.0.0.1',
    port: 0,
    keepAliveTimeout: 75_000,
    drainDelay: 0,
    drainTimeout: 30_000,
    ...options,
  });
  const url = await http.listen();
  let isRunning = true;
  const server = {
    database,
    engine,
    /** For calling engine functions directly, with every right. */
    context: serverContext(engine),
    url,
    client: createClient({ url, retries: 0 }),

    /** Creates an index with a name of its own. */
    async newIndex<Source = any>(mappings?: object, settings?: object) {
      const index = server.client.index<Source>(newName());
      await index.createIndex({ mappings, settings });
      return index;
    },

    /** Posts a body exactly as it is written, and returns the reply's status and text. */
    async post(body: string | Uint8Array) {
      const headers = { 'content-type': 'application/json' };
      const response = await fetch(`${url}/graphql`, { method: 'POST', headers, body });
      return { status: response.status, text: await response.text() };
    },

    /** Calls Elasticsearch's API. A list is sent as NDJSON, and a string or bytes as they are. */
    rest: (method: string, path: string, body?: RestBody, headers?: Record<string, string>) =>
      callRest(url, method, path, body, headers),

    async stop() {
      if (!isRunning) return;
      isRunning = false;
      await http.close();
      await engine.close();
    },
  };
  afterFile(server.stop);
  return server;
}

let names = 0;

/** An index name that no other test uses. Later names sort later, and none is the start of another. */
export const newName = () => `index-${String(++names).padStart(5, '0')}`;

/** The error with which the server refuses a call. */
export async function refusal(call: Promise<unknown>): Promise<KalendsError> {
  const outcome = await call.catch((error: unknown) => error);
  expect(outcome).toBeInstanceOf(KalendsError);
  return outcome as KalendsError;
}
