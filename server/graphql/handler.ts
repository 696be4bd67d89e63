import {
  createYoga,
  type GraphiQLOptions,
  type YogaServerInstance,
  type YogaServerOptions,
} from 'graphql-yoga';
import type { Engine } from '../engine/engine.ts';
import { EXAMPLE_TABS } from './example-tabs.ts';
import { useErrorCodes } from './plugins/use-error-codes.ts';
import { useExactJson } from './plugins/use-exact-json.ts';
import { useLiteralLimits } from './plugins/use-literal-limits.ts';
import { useOperationContext } from './plugins/use-operation-context.ts';
import { schema } from './schema.ts';

export const GRAPHQL_PATH = '/graphql';
const MAX_BODY_BYTES = 100 * 1024 * 1024;

export function createGraphqlHandler(engine: Engine): YogaServerInstance<object, object> {
  return createEndpoint(engine, {
    schema,
    graphqlEndpoint: GRAPHQL_PATH,
    graphiql: { title: 'Kalends', defaultTabs: EXAMPLE_TABS.map((query) => ({ query })) },
    renderGraphiQL,
  });
}

/** This package holds all of GraphiQL, so that the page needs no network. It is large, so it loads on demand. */
export async function renderGraphiQL(options: GraphiQLOptions): Promise<string> {
  return (await import('@graphql-yoga/render-graphiql')).renderGraphiQL(options);
}

/** What the main endpoint and the typed ones have in common. */
export function createEndpoint(
  engine: Engine,
  own: Pick<YogaServerOptions<object, object>, 'schema' | 'graphqlEndpoint' | 'graphiql' | 'renderGraphiQL'>,
): YogaServerInstance<object, object> {
  return createYoga({
    ...own,
    plugins: [useOperationContext(engine), useErrorCodes(engine), useExactJson(), useLiteralLimits()],
    // `useErrorCodes` does the masking and the logging.
    maskedErrors: false,
    logging: false,
    // Yoga's default lets any web page read the replies.
    cors: false,
    multipart: false,
    landingPage: false,
    maxRequestBodySize: MAX_BODY_BYTES,
  });
}
