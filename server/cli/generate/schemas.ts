import { dirname, join } from 'node:path';
import {
  buildClientSchema,
  getIntrospectionQuery,
  type GraphQLSchema,
  type IntrospectionQuery,
} from 'graphql';
import { createClient } from '../../../sdk/index.ts';
import { ownApiKey } from '../../client/connect.ts';

export interface SchemaFiles {
  readonly out: string;
  /** A folder, true for that of `out`, or a `.graphql` file for one schema of all the indexes. */
  readonly sdl?: string | true;
}

interface SchemaFile {
  readonly path: string;
  readonly indexes: readonly string[];
}

export function schemaFilesOf({ out, sdl }: SchemaFiles, names: readonly string[]): SchemaFile[] {
  if (sdl === undefined || names.length === 0) return [];
  if (sdl !== true && /\.(?:graphqls?|gql)$/.test(sdl)) return [{ path: sdl, indexes: names }];
  const folder = sdl === true ? dirname(out) : sdl;
  return names.map((name) => ({
    path: join(folder, `${encodeURIComponent(name)}.graphql`),
    indexes: [name],
  }));
}

/** The schema that the server has for these indexes together. */
export async function readSchema(url: string, indexes: readonly string[]): Promise<GraphQLSchema> {
  const address = indexes.map(encodeURIComponent).join();
  const typed = createClient({
    url,
    apiKey: ownApiKey(),
    fetch: (endpoint, request) => fetch(`${endpoint as string}/${address}`, request),
  });
  return buildClientSchema(await typed.graphql<IntrospectionQuery>(getIntrospectionQuery({ oneOf: true })));
}
