import { KalendsError } from '../../common/errors.ts';
import { parseStoredJson } from '../../json/parse.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import { jsonEquals } from '../../json/value.ts';
import { Mapping, type MappingState } from '../../mapping/mapping.ts';
import { redefinedPaths } from '../../mapping/reindexing.ts';
import type { CatalogWrite } from '../../store/catalog.ts';
import { redefinedInOldEntry } from '../../store/migration/catalog.ts';
import {
  type Catalog,
  type CatalogContents,
  type ComponentTemplate,
  DEFAULT_SERVER_SETTINGS,
  type IndexDefinition,
  type Keyring,
  type ServerSettings,
  type StoredScript,
  type Template,
} from './catalog.ts';
import { mappingSettings, settingOf } from './index-settings.ts';

// How the catalog is cut into stored entries, and put together from them. These shapes are part of the storage format.

export type CatalogEntry =
  | { readonly kind: 'index'; readonly value: IndexDefinition }
  | { readonly kind: 'template'; readonly value: Template }
  | { readonly kind: 'component'; readonly value: ComponentTemplate }
  | { readonly kind: 'script'; readonly value: StoredScript }
  | { readonly kind: 'settings'; readonly value: ServerSettings }
  | { readonly kind: 'keyring'; readonly value: Keyring };

type StoredIndex = Omit<IndexDefinition, 'revision' | 'lanes' | 'mapping'> & {
  readonly mapping: MappingState;
  /** The fields under which stored documents are found in another way than in the revision before. */
  readonly redefined?: readonly string[];
};

const keyOf = ({ name, composition }: Template): string =>
  `${composition ? 'composable' : 'template'}:${name}`;

export function entriesOf({
  indexes,
  templates,
  components,
  scripts,
  settings,
  keyring,
}: CatalogContents): Map<string, CatalogEntry> {
  return new Map<string, CatalogEntry>([
    ...indexes.map((value) => [`index:${value.name}`, { kind: 'index', value }] as const),
    ...templates.map((value) => [keyOf(value), { kind: 'template', value }] as const),
    ...components.map((value) => [`component:${value.name}`, { kind: 'component', value }] as const),
    ...scripts.map((value) => [`script:${value.id}`, { kind: 'script', value }] as const),
    ['settings:server', { kind: 'settings', value: settings }],
    ...(keyring ? [['keyring:server', { kind: 'keyring', value: keyring }] as const] : []),
  ]);
}

export function contentsOf(entries: readonly CatalogEntry[]): CatalogContents {
  return {
    indexes: entries.flatMap((entry) => (entry.kind === 'index' ? [entry.value] : [])),
    templates: entries.flatMap((entry) => (entry.kind === 'template' ? [entry.value] : [])),
    components: entries.flatMap((entry) => (entry.kind === 'component' ? [entry.value] : [])),
    scripts: entries.flatMap((entry) => (entry.kind === 'script' ? [entry.value] : [])),
    settings: entries.find((entry) => entry.kind === 'settings')?.value ?? DEFAULT_SERVER_SETTINGS,
    keyring: entries.find((entry) => entry.kind === 'keyring')?.value,
  };
}

function encode(entry: CatalogEntry, previous: CatalogEntry | undefined): string {
  if (entry.kind !== 'index') return stringifyJson(entry.value);
  const { id, name, createdAt, type, settings, aliases, followed, mapping } = entry.value;
  const redefined = previous?.kind === 'index' ? redefinedBy(previous.value, entry.value) : [];
  return stringifyJson({
    id,
    name,
    createdAt,
    type,
    settings,
    aliases,
    followed,
    mapping: mapping.state,
    ...(redefined.length > 0 && { redefined }),
  } satisfies StoredIndex);
}

/** New default fields may give another meaning to any query that reads a field. */
function redefinedBy(before: IndexDefinition, after: IndexDefinition): string[] {
  const [old, next] = [before, after].map(({ settings }) => settingOf(settings, 'query.default_field'));
  if (jsonEquals(old, next)) return redefinedPaths(before.mapping, after.mapping);
  return after.mapping.fields.map(({ path }) => path);
}

/** The fields that a stored revision of an index has redefined. A subscription that reads one is reset. */
export function redefinedIn(key: string, json: string, indexId: string): readonly string[] {
  if (!key.startsWith('index:')) return [];
  const stored: unknown = parseStoredJson(json);
  const { id, redefined } = stored as StoredIndex;
  return id === indexId ? (redefined ?? redefinedInOldEntry(stored)) : [];
}

/** Half of MongoDB's limit on a row. Every server reads an entry whole each time that it changes. */
const MAX_ENTRY_BYTES = 8_000_000;

function checkSize(key: string, json: string): string {
  if (Buffer.byteLength(json) <= MAX_ENTRY_BYTES) return json;
  throw new KalendsError(
    'TOO_LARGE',
    `The definition of ${quote(key)} would pass ${MAX_ENTRY_BYTES} bytes.`,
    {
      hint: 'Keep large values, such as long lists of terms, in documents.',
    },
  );
}

/** Limits a whole change, which is encoded without a pause, and then read by every server in the same way. */
const MAX_CHANGE_LENGTH = 32_000_000;

function checkChangeSize(length: number): void {
  if (length <= MAX_CHANGE_LENGTH) return;
  const message = `The definitions that one call changes may have ${MAX_CHANGE_LENGTH} characters together.`;
  throw new KalendsError('TOO_LARGE', message, { hint: 'Change fewer indexes at a time.' });
}

export function decodeEntry(key: string, revision: number, json: string): CatalogEntry {
  const value: unknown = parseStoredJson(json);
  if (/^(?:template|composable):/.test(key)) return { kind: 'template', value: value as Template };
  if (key.startsWith('component:')) return { kind: 'component', value: value as ComponentTemplate };
  if (key.startsWith('script:')) return { kind: 'script', value: value as StoredScript };
  if (key.startsWith('keyring:')) return { kind: 'keyring', value: value as Keyring };
  if (key.startsWith('settings:'))
    return { kind: 'settings', value: { ...DEFAULT_SERVER_SETTINGS, ...(value as ServerSettings) } };
  const { redefined: _redefined, ...stored } = value as StoredIndex;
  const mapping = new Mapping(mappingSettings(stored.settings), stored.mapping);
  return {
    kind: 'index',
    value: { ...stored, revision, lanes: settingOf(stored.settings, 'number_of_shards'), mapping },
  };
}

/** What must be stored to turn one catalog into another. Undefined when they are the same. */
export function differenceOf(before: Catalog, after: Catalog): CatalogWrite | undefined {
  const [old, next] = [entriesOf(before.contents), entriesOf(after.contents)];
  let length = 0;
  const puts = [...next]
    .filter(([key, { value }]) => old.get(key)?.value !== value)
    .map(([key, entry]) => {
      const json = checkSize(key, encode(entry, old.get(key)));
      checkChangeSize((length += json.length));
      return { key, json };
    });
  const removals = [...old.keys()].filter((key) => !next.has(key));
  if (puts.length + removals.length === 0) return undefined;

  // By id, since a follower's new copy takes over the name of the old one.
  const byId = ({ contents }: Catalog): Map<string, IndexDefinition> =>
    new Map(contents.indexes.map((index) => [index.id, index]));
  const [earlier, later] = [byId(before), byId(after)];
  return {
    puts,
    removals,
    createdIndexes: after.contents.indexes.filter((index) => !earlier.has(index.id)),
    changedIndexes: before.contents.indexes.filter((index) => (later.get(index.id) ?? index) !== index),
    deletedIndexes: before.contents.indexes.filter((index) => !later.has(index.id)),
  };
}
