import { createYoga, type YogaServerInstance } from 'graphql-yoga';
import type { Engine } from '../engine/engine.ts';
import { EXAMPLE_TABS } from './example-tabs.ts';
import { useErrorCodes } from './plugins/use-error-codes.ts';
import { useExactJson } from './plugins/use-exact-json.ts';
import { useOperationContext } from './plugins/use-operation-context.ts';
import { schema } from './schema.ts';

export const GRAPHQL_PATH = '/graphql';
const MAX_BODY_BYTES = 100 * 1024 * 1024;

export function createGraphqlHandler(engine: Engine): YogaServerInstance<object, object> {
  return createYoga({
    schema,
    graphqlEndpoint: GRAPHQL_PATH,
    plugins: [useOperationContext(engine), useErrorCodes(engine), useExactJson()],
    // `useErrorCodes` does the masking and the logging.
    maskedErrors: false,
    logging: false,
    // Yoga's default lets any web page read the replies.
    cors: false,
    multipart: false,
    landingPage: false,
    maxRequestBodySize: MAX_BODY_BYTES,
    graphiql: { title: 'Kalends', defaultTabs: EXAMPLE_TABS.map((query) => ({ query })) },
    // This package holds all of GraphiQL, so that the page needs no network. It is large, so it loads on demand.
    renderGraphiQL: async (options) =>
      (await import('@graphql-yoga/render-graphiql')).renderGraphiQL(options),
  });
}
