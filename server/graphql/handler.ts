import { createYoga, type YogaServerInstance, type YogaServerOptions } from 'graphql-yoga';
import type { HttpContext } from './builder.ts';
import { EXAMPLE_TABS } from './example-tabs.ts';
import { playgroundOptions, renderPlayground, type SiteOptions } from './playground/page.ts';
import { useCoercedVariables } from './plugins/use-coerced-variables.ts';
import { useErrorCodes } from './plugins/use-error-codes.ts';
import { useEventStream } from './plugins/use-event-stream.ts';
import { useExactJson } from './plugins/use-exact-json.ts';
import { useFieldOrder } from './plugins/use-field-order.ts';
import { useOperationContext } from './plugins/use-operation-context.ts';
import { cacheByText, useOperationLimits } from './plugins/use-operation-limits.ts';
import { useSocketOperations } from './plugins/use-socket-operations.ts';
import { useStaleness } from './plugins/use-staleness.ts';
import { useTrace } from './plugins/use-trace.ts';
import { schema } from './schema.ts';

export const GRAPHQL_PATH = '/graphql';

export function createGraphqlHandler(site: SiteOptions): YogaServerInstance<HttpContext, object> {
  return createEndpoint({
    schema,
    graphqlEndpoint: GRAPHQL_PATH,
    graphiql: (request, { requestContext }) =>
      playgroundOptions(request, requestContext, { ...site, title: 'Kalends', tabs: EXAMPLE_TABS }),
  });
}

/** What the main endpoint and the typed ones have in common. */
export function createEndpoint(
  own: Pick<YogaServerOptions<HttpContext, object>, 'schema' | 'graphqlEndpoint' | 'graphiql' | 'plugins'>,
): YogaServerInstance<HttpContext, object> {
  return createYoga<HttpContext, object>({
    ...own,
    renderGraphiQL: renderPlayground,
    plugins: [
      ...(own.plugins ?? []),
      useOperationContext(),
      useTrace(),
      useErrorCodes(),
      useStaleness(),
      useExactJson(),
      useEventStream(),
      useSocketOperations(),
      useFieldOrder(),
      useCoercedVariables(),
      useOperationLimits(),
    ],
    parserAndValidationCache: { documentCache: cacheByText(), errorCache: cacheByText() },
    // `useErrorCodes` does the masking and the logging.
    maskedErrors: false,
    logging: false,
    // Yoga's default lets any web page read the replies.
    cors: false,
    multipart: false,
    landingPage: false,
    // Yoga answers any URL that ends in this, by default also that of an index named "health". None has a space.
    healthCheckEndpoint: ' ',
    // The HTTP server has read the body, within its own limit.
    maxRequestBodySize: false,
  });
}
