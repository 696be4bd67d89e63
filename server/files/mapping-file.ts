import { readFile, writeFile } from 'node:fs/promises';
import type { IndexInfo, Template } from '../../sdk/index.ts';
import { attempt, isFailure, KalendsError } from '../common/errors.ts';
import { parseJson } from '../json/parse.ts';
import { mergeJson } from '../json/patch.ts';
import { quote, stringifyJson } from '../json/stringify.ts';
import { isJsonObject, type JsonObject, objectFrom } from '../json/value.ts';
import { withListsAllowed } from '../mapping/contract.ts';
import { leavesFractionsOpen, markWidening, withIntegersWidening } from '../mapping/widening.ts';

/** The body of Elasticsearch's create-index request, and the mark of an export. */
export interface MappingFile {
  readonly exportedFrom?: string;
  readonly mappings: JsonObject;
  readonly settings?: JsonObject;
}

export const mappingsOf = ({ mappings }: Pick<IndexInfo | Template, 'mappings'>): JsonObject =>
  isJsonObject(mappings) ? mappings : {};

/** An index's mappings with each integer field's `widen`, and that of a `double` that has it. */
export function copyOfMappings(index: IndexInfo): JsonObject {
  const widening = new Set(index.fields.filter(({ widens }) => widens).map(({ path }) => path));
  const undeclaredLists = new Set(index.fields.filter(({ isList }) => isList).map(({ path }) => path));
  const mappings = markWidening(mappingsOf(index), (path, definition) => {
    if (definition.list === true) undeclaredLists.delete(path);
    return widening.has(path) || leavesFractionsOpen(definition) ? widening.has(path) : undefined;
  });
  // A strict index may hold lists from before it was strict, which its copy must take too.
  return undeclaredLists.size > 0 ? withListsAllowed(mappings) : mappings;
}

/** What Elasticsearch reports of an index, and takes from nobody. */
const REPORTED_SETTINGS = [
  'uuid',
  'creation_date',
  'provided_name',
  'version',
  'routing',
  'history',
  'resize',
];

/** The file may also hold the mappings alone, or one index as `GET /index` or `GET /index/_mapping` gives it. */
export async function readMappingFile(file: string): Promise<MappingFile> {
  const text = await readFile(file, 'utf8');
  const content = attempt(() => parseJson(text.trim()));
  if (isFailure(content) || !isJsonObject(content)) {
    const cause = isFailure(content) ? content.message : 'It must hold an object.';
    throw new KalendsError('INVALID_MAPPING', `${quote(file)} is not a mapping. ${cause}`);
  }
  const { exportedFrom, mappings, settings } = content;
  if (!isJsonObject(mappings)) return describedIndex(file, content) ?? { mappings: content };
  return {
    exportedFrom: typeof exportedFrom === 'string' ? exportedFrom : undefined,
    // An export that does not say which fields widen comes from a server that cut fractions off.
    mappings: typeof exportedFrom === 'string' ? withIntegersWidening(mappings) : mappings,
    settings: isJsonObject(settings) ? settings : undefined,
  };
}

function describedIndex(file: string, content: JsonObject): MappingFile | undefined {
  const indexes = Object.entries(content).flatMap(([name, index]) =>
    name !== 'properties' && isJsonObject(index) && isJsonObject(index.mappings)
      ? { name, mappings: index.mappings, settings: index.settings }
      : [],
  );
  const [index, other] = indexes;
  if (!index) return undefined;
  if (other) {
    throw new KalendsError(
      'INVALID_MAPPING',
      `${quote(file)} has the mappings of ${indexes.length} indexes.`,
      {
        hint: `Keep one of them in the file, such as ${quote(index.name)}.`,
      },
    );
  }
  const settings = isJsonObject(index.settings) ? (index.settings.index ?? index.settings) : undefined;
  if (!isJsonObject(settings)) return { mappings: index.mappings };
  const given = Object.entries(settings).filter(([name]) => !REPORTED_SETTINGS.includes(name));
  return { mappings: index.mappings, settings: objectFrom(given) };
}

/** Of several indexes, the mappings are merged, and the settings are those of the last. */
export async function writeMappingFile(
  file: string,
  name: string,
  indexes: readonly IndexInfo[],
): Promise<void> {
  const last = indexes.at(-1);
  // A mapping lists its fields by name, which loses which date came first.
  const mainDate = last?.fields.find(({ isMainDate }) => isMainDate)?.path;
  const mappings = indexes
    .map(copyOfMappings)
    .reduce(mergeJson, mainDate === undefined ? {} : { _main_date: mainDate });
  const settings = withoutRetention(last?.settings);
  await writeFile(file, `${stringifyJson({ exportedFrom: name, mappings, settings }, 2)}\n`);
}

/** An export may be imported long afterwards, when retention would remove all of it. */
function withoutRetention(settings: unknown): JsonObject | undefined {
  if (!isJsonObject(settings)) return undefined;
  const { retention: _retention, retention_field: _field, ...others } = settings;
  return others;
}
