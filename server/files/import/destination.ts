import { type Client, type IndexClient, type IndexInfo, isKalendsError } from '../../../sdk/index.ts';
import { mergeJson } from '../../json/patch.ts';
import { type JsonObject, objectFrom } from '../../json/value.ts';
import { checkIndexName } from '../../mapping/index-names.ts';
import type { PlannedField } from './infer/plan.ts';
import { copyOfMappings, type MappingFile, mappingsOf } from '../mapping-file.ts';

/** The index that an import fills. */
export interface Destination {
  readonly index: IndexClient<object>;
  readonly exists: boolean;
  /** What it has, or will have from templates and the mapping file. */
  readonly mappings: JsonObject;
  /** Maps new fields. The first call creates the index if need be. */
  addFields(fields: readonly PlannedField[]): Promise<void>;
}

export async function findDestination(
  client: Client,
  name: string,
  file: MappingFile | undefined,
): Promise<Destination> {
  const existing = await writeIndexOf(client, name);
  if (!existing) checkIndexName(name);
  const index = client.index<object>(existing?.name ?? name);
  const layers = existing
    ? [{ mappings: copyOfMappings(existing) }]
    : [await index.previewIndex(), ...(file ? [file] : [])];
  let isCreated = existing !== undefined;
  return {
    index: client.index<object>(name),
    exists: isCreated,
    mappings: layers.map(mappingsOf).reduce(mergeJson, {}),
    async addFields(fields) {
      const added = { properties: objectFrom(fields.map(({ path, definition }) => [path, definition])) };
      if (!isCreated && !file) await index.createIndex({ mappings: added });
      else {
        if (!isCreated) await index.createIndex({ mappings: file?.mappings, settings: file?.settings });
        if (fields.length > 0) await index.updateMapping(added);
      }
      isCreated = true;
    },
  };
}

/** Behind an alias of several indexes, one takes the writes. */
async function writeIndexOf(client: Client, name: string): Promise<IndexInfo | undefined> {
  try {
    const indexes = await client.listIndexes(name);
    const takesWrites = ({ aliases }: IndexInfo): boolean =>
      aliases.some((alias) => alias.name === name && alias.isWriteIndex);
    const isNamed = (index: IndexInfo): boolean =>
      [index, ...index.aliases].some((named) => named.name === name);
    return indexes.find(takesWrites) ?? indexes.find(isNamed);
  } catch (error) {
    if (isKalendsError(error, 'INDEX_NOT_FOUND')) return undefined;
    throw error;
  }
}
