import { unescape } from 'node:querystring';
import type { YogaServerInstance } from 'graphql-yoga';
import { attempt, isFailure } from '../../common/errors.ts';
import { shapeOf } from '../../engine/catalog/shape.ts';
import type { HttpContext } from '../builder.ts';
import { createEndpoint, GRAPHQL_PATH } from '../handler.ts';
import { playgroundOptions, type SiteOptions } from '../playground/page.ts';
import { requestError } from '../plugins/use-error-codes.ts';
import { namesIn } from './combined-names.ts';
import { exampleFor } from './example.ts';
import { graphqlName } from './names.ts';
import { typedSchemas } from './schemas.ts';
import { useNewFields } from './use-new-fields.ts';

export const TYPED_PATH = `${GRAPHQL_PATH}/`;

/** Serves `/graphql/<index or alias>`. */
export function createTypedHandler(site: SiteOptions): YogaServerInstance<HttpContext, object> {
  const schemaOf = typedSchemas();
  return createEndpoint({
    graphqlEndpoint: `${TYPED_PATH}*`,
    schema: ({ request, requestContext }) =>
      schemaOf(requestContext, nameIn(request)).catch((error: unknown) => {
        throw isFailure(error) ? requestError(error) : error;
      }),
    plugins: [useNewFields(schemaOf, nameIn)],
    async graphiql(request, { requestContext }) {
      const [name, catalog] = [nameIn(request), await requestContext.catalog.current()];
      const names = attempt(() => namesIn(name));
      const tabs = (isFailure(names) ? [name] : names).map((one) => {
        const shape = attempt(() => shapeOf(catalog, one, requestContext.access.read));
        // For a name that cannot be read, the page shows the error with which its schema is refused.
        return exampleFor(isFailure(shape) ? { name: one, fields: [] } : shape);
      });
      const title = `Kalends: ${graphqlName(name)}`;
      return playgroundOptions(request, requestContext, { ...site, title, tabs, name });
    },
  });
}

function nameIn({ url }: Request): string {
  return unescape(new URL(url).pathname.slice(TYPED_PATH.length).replace(/\/$/, ''));
}
