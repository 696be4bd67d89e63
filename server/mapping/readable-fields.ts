import { matchesAnyGlob } from '../common/glob.ts';
import { isJsonArray, isJsonObject, type JsonObject, type JsonValue, objectFrom } from '../json/value.ts';
import { inputPathsOf } from './copy-to.ts';
import type { FieldEntry } from './entry.ts';
import { isObjectType } from './field-types.ts';
import type { Mapping } from './mapping.ts';
import { isNested } from './nested-lists.ts';
import type { MappingOptions } from './options.ts';
import { ancestorsOf, childPath, isWithin } from './paths.ts';

/** The part of a mapping, and of its sources, that a list of paths and wildcards names. An object covers all that is in it. */
export class ReadableFields {
  /** Its fields keep their numbers, so they read the same segments. */
  readonly mapping: Mapping;
  readonly #whole: Mapping;
  readonly #patterns: readonly string[];

  constructor(whole: Mapping, patterns: readonly string[]) {
    this.#whole = whole;
    this.#patterns = patterns;
    const named = whole.state.entries.filter(
      (entry) => this.#isNamed(entry.path) && this.hiddenInputOf(entry) === undefined,
    );
    const shown = new Set(named.map(({ path }) => path));
    const around = new Set([...shown, ...patterns].flatMap((path) => [...ancestorsOf(path)]));
    const entries = whole.state.entries.filter(
      ({ path, type }) => shown.has(path) || (isObjectType(type) && around.has(path)),
    );
    // These options may name any field.
    const { _meta, dynamic_templates: _templates, _main_date: mainDate, ...others } = whole.options;
    const options = others._source ? { ...others, _source: sourceRuleFor(patterns, others._source) } : others;
    const showsMainDate = mainDate !== undefined && shown.has(mainDate);
    this.mapping = whole.with({
      entries: entries.map((entry) => copyingOnlyTo(shown, entry)),
      options: showsMainDate ? { ...options, _main_date: mainDate } : options,
      changes: [],
    });
  }

  /**
   * The path of a hidden field whose values an entry holds: as its multi-field, its alias, or a target of its `copy_to`.
   * Such an entry is hidden too, even if it is named.
   */
  hiddenInputOf(entry: FieldEntry): string | undefined {
    const field = this.#whole.field(entry.path);
    return field && [...inputPathsOf(field), field.path].find((path) => !this.#isNamed(path));
  }

  /** A source without what is hidden. Every item of a readable nested list keeps its position, even if it is left empty. */
  filter(source: JsonObject): JsonObject {
    return this.#filterObject(source, '');
  }

  #isNamed(path: string): boolean {
    return [path, ...ancestorsOf(path)].some((own) => matchesAnyGlob(this.#patterns, own));
  }

  #filterObject(object: JsonObject, parent: string): JsonObject {
    const kept = new Map<string, JsonValue>();
    const dropped: string[] = [];
    for (const [key, member] of Object.entries(object)) {
      const value = this.#filterValue(member, childPath(parent, key));
      if (value === undefined) dropped.push(key);
      else kept.set(key, value);
    }
    // Dotted keys that reach into a nested list, such as "items.cost", make an item. An empty one takes their place.
    const lists = dropped.flatMap(
      (key) => [...ancestorsOf(key)].find((up) => isNested(this.mapping.entry(childPath(parent, up)))) ?? [],
    );
    for (const list of new Set(lists)) {
      if ([...kept.keys()].some((key) => key !== list && isWithin(key, list))) continue;
      kept.set(list, [kept.get(list) ?? [], {}].flat());
    }
    return objectFrom([...kept]);
  }

  /** Undefined if nothing of it may be shown. */
  #filterValue(value: JsonValue, path: string): JsonValue | undefined {
    // The value of a field stays whole, even if it is an object, as that of a point may be.
    const entry = this.#whole.entry(path) ?? this.#entryAround(path);
    if (entry && !isObjectType(entry.type)) return this.mapping.entry(entry.path) && value;
    const isNamed = this.#isNamed(path);
    const staysEmpty = isNamed || this.mapping.entry(path) !== undefined;
    if (isJsonArray(value)) {
      const items = value.map((item) => this.#filterValue(item, path)).filter((item) => item !== undefined);
      return staysEmpty || items.length > 0 ? items : undefined;
    }
    if (!isJsonObject(value)) return isNamed || (staysEmpty && value === null) ? value : undefined;
    const members = this.#filterObject(value, path);
    return staysEmpty || Object.keys(members).length > 0 ? members : undefined;
  }

  /** The nearest entry above a path that is not mapped. */
  #entryAround(path: string): FieldEntry | undefined {
    for (const ancestor of ancestorsOf(path)) {
      const entry = this.#whole.entry(ancestor);
      if (entry) return entry;
    }
    return undefined;
  }
}

/** An entry whose `copy_to` names no hidden field. */
function copyingOnlyTo(shown: ReadonlySet<string>, entry: FieldEntry): FieldEntry {
  const { copy_to: targets = [], ...others } = entry.parameters;
  const kept = targets.filter((path) => shown.has(path));
  if (kept.length === targets.length) return entry;
  return { ...entry, parameters: kept.length > 0 ? { ...entry.parameters, copy_to: kept } : others };
}

type SourceRule = NonNullable<MappingOptions['_source']>;

/** A mapping's `_source` without the paths that are only about hidden fields. */
function sourceRuleFor(readable: readonly string[], { includes, excludes, ...rule }: SourceRule): SourceRule {
  // Two patterns can meet only if what one has before its first wildcard starts the other.
  const startOf = (pattern: string): string => `${pattern}.`.split('*', 1).join();
  const starts = readable.map(startOf);
  const mayMeet = (pattern: string): boolean =>
    starts.some((start) => start.startsWith(startOf(pattern)) || startOf(pattern).startsWith(start));
  const [included, excluded] = [includes?.filter(mayMeet), excludes?.filter(mayMeet)];
  if (included?.length === 0) return { ...rule, excludes: ['*'] };
  return {
    ...rule,
    ...(included && { includes: included }),
    ...(excluded?.length && { excludes: excluded }),
  };
}
