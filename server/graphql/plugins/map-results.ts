import { type ExecutionResult, GraphQLError } from 'graphql';
import type { Plugin } from 'graphql-yoga';

type ResultEvent = Parameters<NonNullable<Plugin['onResultProcess']>>[0];

/** Changes what is about to be sent: one result, or each of a subscription's. */
export function mapResults(event: ResultEvent, map: (result: ExecutionResult) => ExecutionResult): void {
  const { result } = event;
  if (Array.isArray(result)) event.setResult(result.map(map));
  else event.setResult(Symbol.asyncIterator in result ? mapStream(result, map) : map(result));
}

/** A failure becomes the last result. Left to Yoga, it would only cut the connection. */
async function* mapStream(
  results: AsyncIterable<ExecutionResult>,
  map: (result: ExecutionResult) => ExecutionResult,
): AsyncGenerator<ExecutionResult> {
  try {
    for await (const result of results) yield map(result);
  } catch (error) {
    yield map({
      errors: [
        error instanceof GraphQLError ? error : new GraphQLError('', { originalError: error as Error }),
      ],
    });
  }
}
