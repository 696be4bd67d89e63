import { groupBy } from '../../common/collections.ts';
import type { JsonObject, JsonValue } from '../../json/value.ts';
import type { Query } from '../../query/query.ts';
import type { IndexStorage } from '../../store/layout.ts';
import type { IndexSettings } from './index-settings.ts';
import type { SettingText } from './settings/table.ts';

// The catalog is everything that describes the data, under one version number. Each server caches it (cache.ts), and
// a read checks that its copy is current (version-check.ts). A change is a pure function from one catalog to the next,
// which change.ts stores as entries (entries.ts). resolve.ts turns a request's names into indexes. indexes.ts,
// aliases.ts, templates.ts and server-settings.ts hold the calls that the APIs offer.

export interface Alias {
  readonly name: string;
  /** Searches through the alias see only the documents that match. */
  readonly filter?: Query;
  readonly isWriteIndex?: boolean;
  /** The routing value of writes through the alias. */
  readonly indexRouting?: string;
  /** Kept and reported. Routing never hides a document, so it has no effect. */
  readonly searchRouting?: string;
}

export interface IndexDefinition extends IndexStorage {
  readonly createdAt: number;
  /** The one mapping type of Elasticsearch 6 and 7, once a mapping or a write has named it. */
  readonly type?: string;
  /** The settings that were given, without defaults. */
  readonly settings: IndexSettings;
  readonly aliases: readonly Alias[];
  readonly followed?: Followed;
  /** Set on a view that lacks the fields which a key may not read (access/fields.ts). It is never stored. */
  readonly whole?: IndexDefinition;
}

/** Marks an index that a follower keeps equal to a collection. */
export interface Followed {
  /** The id of the follower's task. */
  readonly task: string;
  readonly database: string;
  readonly collection: string;
  /** False until the first copy is complete. */
  readonly isCopied: boolean;
  readonly isPaused?: boolean;
  /** How often a caller has asked for a new copy. */
  readonly copies: number;
  /** Set on the index that a new copy fills, which no caller can name. */
  readonly isHidden?: true;
}

/** The revision of an index that exists only in a plan. */
export const UNSAVED = 0;

/** What a template or a component gives to a new index. A component is no more than this. */
export interface ComponentTemplate {
  readonly name: string;
  readonly version?: number;
  readonly meta?: JsonObject;
  readonly mappings: JsonValue;
  /** Under their dotted names. A `null` restores the default, over what an earlier component says. */
  readonly settings: JsonObject;
  readonly aliases: readonly Alias[];
}

export interface Template extends ComponentTemplate {
  readonly patterns: readonly string[];
  /** Of several legacy templates that match, a higher order overrides a lower. */
  readonly order: number;
  /** The mapping type of an index that is created with no mappings of its own. */
  readonly type?: string;
  /** A legacy template has none. */
  readonly composition?: Composition;
}

export interface Composition {
  /** Of several composable templates that match, only the highest applies. */
  readonly priority?: number;
  /** The names of components. A later one overrides an earlier, and the template itself overrides all. */
  readonly composedOf: readonly string[];
  /** Those of them that need not exist. */
  readonly optionalComponents?: readonly string[];
  /** Overrides the server setting `autoCreateIndex`. */
  readonly allowAutoCreate?: boolean;
}

export interface StoredScript {
  readonly id: string;
  readonly source: string;
}

export interface ServerSettings {
  readonly autoCreateIndex: boolean;
  /** Whether deleting indexes takes their names, and refuses wildcards. */
  readonly destructiveRequiresName: boolean;
  /** In milliseconds, for a search that gives no timeout of its own. */
  readonly defaultSearchTimeout?: number;
  /** Cluster settings that only tune Elasticsearch's machinery. They are kept to be echoed. */
  readonly tuning?: Readonly<Record<string, SettingText | undefined>>;
}

export const DEFAULT_SERVER_SETTINGS: ServerSettings = {
  autoCreateIndex: true,
  destructiveRequiresName: true,
};

/** What the catalog knows of the API keys, which have a collection of their own. */
export interface Keyring {
  readonly revocations: number;
}

export interface CatalogContents {
  readonly indexes: readonly IndexDefinition[];
  readonly templates: readonly Template[];
  readonly components: readonly ComponentTemplate[];
  readonly scripts: readonly StoredScript[];
  readonly settings: ServerSettings;
  /** Set by the first key and never removed, so that revoking the last key does not open the database to everyone. */
  readonly keyring?: Keyring;
}

/** One of the indexes behind an alias. */
export interface AliasTarget {
  readonly index: IndexDefinition;
  readonly alias: Alias;
}

export const byName = (left: { name: string }, right: { name: string }): number =>
  left.name < right.name ? -1 : Number(left.name > right.name);

/** Everything that describes the data, at one version. It is immutable, and its maps are in order of name. */
export class Catalog {
  readonly version: number;
  readonly contents: CatalogContents;
  readonly indexes: ReadonlyMap<string, IndexDefinition>;
  readonly aliases: ReadonlyMap<string, readonly AliasTarget[]>;
  /** A legacy and a composable one may have the same name. */
  readonly templates: readonly Template[];
  readonly components: ReadonlyMap<string, ComponentTemplate>;
  readonly scripts: ReadonlyMap<string, StoredScript>;

  constructor(version: number, contents: CatalogContents) {
    this.version = version;
    this.contents = contents;
    this.indexes = new Map(contents.indexes.toSorted(byName).map((index) => [index.name, index]));
    this.templates = contents.templates.toSorted(byName);
    this.components = new Map(contents.components.toSorted(byName).map((part) => [part.name, part]));
    const scripts = contents.scripts.toSorted((left, right) => (left.id < right.id ? -1 : 1));
    this.scripts = new Map(scripts.map((script) => [script.id, script]));
    const targets = [...this.indexes.values()].flatMap((index) =>
      index.aliases.map((alias) => ({ index, alias })),
    );
    this.aliases = groupBy(targets, ({ alias }) => alias.name);
  }

  get settings(): ServerSettings {
    return this.contents.settings;
  }

  /** Whether an index or an alias has this name. */
  has(name: string): boolean {
    return this.indexes.has(name) || this.aliases.has(name);
  }

  /** A copy with other contents. `changeCatalog` stores the difference. */
  with(changes: Partial<CatalogContents>): Catalog {
    return new Catalog(this.version, { ...this.contents, ...changes });
  }

  /** A copy in which these indexes are added, or replace those of the same names. */
  withIndexes(indexes: readonly IndexDefinition[]): Catalog {
    const names = new Set(indexes.map(({ name }) => name));
    return this.with({
      indexes: [...this.contents.indexes.filter(({ name }) => !names.has(name)), ...indexes],
    });
  }

  withoutIndexes(indexes: readonly IndexDefinition[]): Catalog {
    const gone = new Set(indexes);
    return this.with({ indexes: this.contents.indexes.filter((index) => !gone.has(index)) });
  }
}
