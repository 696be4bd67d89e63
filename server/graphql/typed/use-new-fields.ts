import type { GraphQLSchema } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { attemptAsync, isFailure } from '../../common/errors.ts';
import { resolveName } from '../../engine/catalog/resolve.ts';
import type { RequestContext } from '../../engine/engine.ts';
import { FreshRead } from '../../engine/fresh/fresh-read.ts';
import type { HttpContext } from '../builder.ts';
import { namesIn } from './combined-names.ts';

type SchemaOf = (context: RequestContext, name: string) => Promise<GraphQLSchema>;

/**
 * A request is validated before it waits for any follower, so it may name a field that MongoDB has and the schema
 * still lacks. One that is refused therefore waits for its followed indexes, and is tried once more.
 */
export function useNewFields(
  schemaOf: SchemaOf,
  nameIn: (request: Request) => string,
): Plugin<object, HttpContext> {
  const renewed = new WeakMap<Request, GraphQLSchema>();

  async function freshSchema(context: RequestContext, name: string): Promise<GraphQLSchema | undefined> {
    const indexes = namesIn(name)
      .flatMap((one) => resolveName(context.catalog.cached, one, context.access.read))
      .flatMap(({ index }) => (index.followed ? index : []));
    if (indexes.length === 0) return undefined;
    await new FreshRead(context, undefined).admit(indexes);
    return schemaOf(context, name);
  }

  return {
    onParams({ request, context, paramsHandler, setParamsHandler }) {
      const { requestContext } = context;
      if (!requestContext.freshness.hasFollowers(requestContext.catalog.cached)) return;
      setParamsHandler(async (payload) => {
        const result = await paramsHandler(payload);
        // A result with no `data` is of an operation that never began.
        if (Symbol.asyncIterator in result || 'data' in result) return result;
        const schema = await attemptAsync(freshSchema(requestContext, nameIn(request)));
        if (!schema || isFailure(schema)) return result;
        renewed.set(request, schema);
        return paramsHandler(payload);
      });
    },
    onEnveloped({ context, setSchema }) {
      const schema = context && renewed.get(context.request);
      if (schema) setSchema(schema);
    },
  };
}
