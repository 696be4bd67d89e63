import type { GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import { resolveName } from '../../engine/catalog/resolve.ts';
import { shapeOf } from '../../engine/catalog/shape.ts';
import type { RequestContext } from '../../engine/engine.ts';
import { namesIn } from './combined-names.ts';
import { buildTypedSchema } from './schema.ts';

/** A schema of several indexes counts once for each. */
const MAX_CACHED_SCHEMAS = 64;

interface CachedSchema {
  readonly revisions: string;
  readonly schema: GraphQLSchema;
}

/** Gives the schema of an index, an alias, or several with commas between. It holds every change that any server has acknowledged. */
export function typedSchemas(): (requestContext: RequestContext, name: string) => Promise<GraphQLSchema> {
  const cache = new LRUCache<string, CachedSchema>({ maxSize: MAX_CACHED_SCHEMAS });
  return async (requestContext, name) => {
    const catalog = await requestContext.catalog.current();
    const names = namesIn(name).sort();
    const revisions = names
      .map((one) =>
        resolveName(catalog, one, requestContext.access.read).map(
          ({ index: { id, revision } }) => `${id}:${revision}`,
        ),
      )
      .join(' ');
    // Keys that name different fields have different schemas.
    const key = `${names.join()} ${requestContext.access.read.fieldsId}`;
    const cached = cache.get(key);
    if (cached?.revisions === revisions) return cached.schema;
    const schema = buildTypedSchema(...names.map((one) => shapeOf(catalog, one, requestContext.access.read)));
    cache.set(key, { revisions, schema }, { size: names.length });
    return schema;
  };
}
