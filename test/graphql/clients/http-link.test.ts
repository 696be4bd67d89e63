import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { RetryLink } from '@apollo/client/link/retry';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { ChangesDocument } from '../../../sdk/nodes.ts';
import { until } from '../../support/process.ts';
import { startServer, type TestServer } from '../../support/server.ts';

let server: TestServer;
beforeAll(async () => void (server = await startServer()));

function subscribe(link: ApolloLink, index: string, query = ChangesDocument) {
  const seen: string[] = [];
  const subscription = new ApolloClient({ link, cache: new InMemoryCache() })
    .subscribe({ query, variables: { index } })
    .subscribe({
      next({ data, error }: any) {
        if (error) seen.push(error.errors?.[0].extensions.code ?? error.message);
        else if (data.changes.kind !== 'CHECKPOINT') seen.push(data.changes.id ?? data.changes.kind);
      },
      complete: () => seen.push('complete'),
    });
  onTestFinished(() => subscription.unsubscribe());
  return { seen, subscription, saw: (what: string) => until(() => seen.includes(what)) };
}

const httpLink = () => new HttpLink({ uri: `${server.url}/graphql` });

test('each change arrives at once, and a final error completes the subscription', async () => {
  const index = await server.newIndex();
  const { seen, saw } = subscribe(httpLink(), index.name);
  await saw('RESET');
  await index.index({ text: '\r\n--graphql--\r\n' }, { id: 'a' });
  await saw('a');
  await index.deleteIndex();
  await saw('complete');
  expect(seen).toEqual(['RESET', 'a', 'INDEX_NOT_FOUND', 'complete']);
});

test('an invalid subscription gets its error', async () => {
  await subscribe(httpLink(), 'any', gql('subscription { changes { kind } }')).saw('INVALID_REQUEST');
});

test('unsubscribing frees the subscription', async () => {
  const { subscription, saw } = subscribe(httpLink(), (await server.newIndex()).name);
  await saw('RESET');
  subscription.unsubscribe();
  await until(() => server.engine.subscriptions.size === 0);
});

test('with RetryLink, it goes on with another server, and is told to search again', async () => {
  const leaving = await startServer(server.database);
  const index = await server.newIndex();
  let url = leaving.url;
  const link = ApolloLink.from([new RetryLink(), new HttpLink({ uri: () => `${url}/graphql` })]);
  const { seen, saw } = subscribe(link, index.name);
  await saw('RESET');
  url = server.url;
  await leaving.stop();
  await until(() => seen.length === 2);
  await index.index({}, { id: 'a' });
  await saw('a');
  expect(seen).toEqual(['RESET', 'RESET', 'a']);
});
