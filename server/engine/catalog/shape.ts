import { groupBy, itemAt } from '../../common/collections.ts';
import { hasStrictLists, staysSingle } from '../../mapping/contract.ts';
import type { FieldEntry } from '../../mapping/entry.ts';
import { type FieldType, type ObjectType, traitsOf } from '../../mapping/field-types.ts';
import type { Field } from '../../mapping/field.ts';
import type { Mapping } from '../../mapping/mapping.ts';
import type { FieldParameters } from '../../mapping/parameters.ts';
import { ancestorsOf } from '../../mapping/paths.ts';
import { mayHoldLongs, WIDENED_TYPE } from '../../mapping/widening.ts';
import { showsPath } from '../../mapping/shown-source.ts';
import { keywordFieldOf } from '../../query/field-names.ts';
import type { Permit } from '../access/access.ts';
import type { Uses } from '../engine.ts';
import type { Catalog, IndexDefinition } from './catalog.ts';
import { resolveName } from './resolve.ts';
import { visibleNames } from './visibility.ts';

export const FIELD_USES = ['equality', 'ranges', 'aggregation', 'existence'] as const;
export type FieldUse = (typeof FIELD_USES)[number];

/** A field or an object, as every index behind a name has it. */
export interface ShapeField extends Pick<FieldParameters, 'format' | 'locale' | 'meta'> {
  readonly path: string;
  /** An alias has the type and the uses of the field that it names. */
  readonly type: FieldType | ObjectType;
  readonly isList: boolean;
  /** Whether the mapping settles `isList`, so that no document can change it. */
  readonly isListFixed: boolean;
  /** Whether sources have a list here and never a lone value. */
  readonly isAlwaysList: boolean;
  /** Whether the document, or each object around the field, is sure to have it. */
  readonly isRequired: boolean;
  readonly isMultiField: boolean;
  readonly isAlias: boolean;
  readonly isMainDate: boolean;
  readonly uses: readonly FieldUse[];
  readonly widens: boolean;
  /** Whether it may hold an integer that a double would round. */
  readonly mayHoldLongs: boolean;
}

/** What types can promise about the documents of an index or an alias. */
export interface Shape {
  readonly name: string;
  /** In the order in which they were mapped. */
  readonly fields: readonly ShapeField[];
}

/** One for each index and alias that the caller can read, by name. */
export async function listShapes(context: Uses<'access' | 'catalog'>): Promise<Shape[]> {
  const [catalog, { read }] = [await context.catalog.current(), context.access];
  return visibleNames(catalog, read)
    .sort()
    .map((name) => shapeOf(catalog, name, read));
}

/** An index that lacks a field does not disagree about it, or each new index of an alias would empty the shape. */
export function shapeOf(catalog: Catalog, name: string, permit: Permit): Shape {
  const indexes = resolveName(catalog, name, permit).map(({ index }) => index);
  const versions = indexes.flatMap((index) =>
    index.mapping.state.entries.flatMap((entry) => describe(entry, index) ?? []),
  );
  const agreed = new Map(
    [...groupBy(versions, ({ path }) => path)].map(([path, all]) => [path, merge(all, indexes.length)]),
  );
  const fields = [...agreed.values()].filter((field) => field !== undefined);
  return { name, fields: fields.filter(({ path }) => [...ancestorsOf(path)].every((up) => agreed.get(up))) };
}

function describe(entry: FieldEntry, index: IndexDefinition): ShapeField | undefined {
  const { mapping } = index;
  const { path, type, parameters } = entry;
  const field = mapping.field(path);
  if (type === 'alias') {
    const target = field && describe(field, index);
    return (
      target && { ...target, path, isAlias: true, isMultiField: false, isMainDate: false, isRequired: false }
    );
  }
  const fixed = fixedListOf(entry, mapping);
  // A follower stores whatever its collection has, so it can promise nothing of a source.
  const isKept = !index.followed && !entry.hasBreaches;
  return {
    path,
    type,
    isList: fixed ?? hasHeldLists(entry, mapping),
    isListFixed: fixed !== undefined,
    isAlwaysList: isKept && parameters.list === true,
    isRequired: isKept && parameters.required === true && showsPath(mapping, path),
    isMultiField: entry.isSubField ?? false,
    isAlias: false,
    isMainDate: entry.isMainDate ?? false,
    uses: field ? FIELD_USES.filter((use) => serves(field, use, mapping)) : [],
    widens: field?.widens ?? false,
    mayHoldLongs: mayHoldLongs(entry),
    format: parameters.format,
    locale: parameters.locale,
    meta: parameters.meta,
  };
}

/** Undefined where the documents decide whether it is a list. */
function fixedListOf(entry: FieldEntry, mapping: Mapping): boolean | undefined {
  return entry.parameters.list ?? (hasStrictLists(entry, mapping) ? !staysSingle(entry, mapping) : undefined);
}

/** Dotted keys can give a field several values without any list. */
function hasHeldLists({ path, hasLists, isMultiValued }: FieldEntry, mapping: Mapping): boolean {
  const isInList = [...ancestorsOf(path)].some((up) => mapping.entry(up)?.hasLists);
  return hasLists ?? (isMultiValued === true && !isInList);
}

function serves(field: Field, use: FieldUse, mapping: Mapping): boolean {
  if (use === 'existence') return field.isIndexed;
  return field.can[use] || (use === 'aggregation' && keywordFieldOf(field, use, mapping) !== undefined);
}

function merge(versions: readonly ShapeField[], indexCount: number): ShapeField | undefined {
  const first = itemAt(versions, 0);
  const agree = (key: keyof ShapeField): boolean => versions.every((other) => other[key] === first[key]);
  const type = agree('type') ? first.type : commonTypeOf(versions);
  if (!type || !agree('isMultiField')) return undefined;
  return {
    ...first,
    type,
    isAlias: versions.every(({ isAlias }) => isAlias),
    widens: versions.some(({ widens }) => widens),
    mayHoldLongs: versions.some((version) => version.mayHoldLongs),
    isList: versions.some(({ isList }) => isList),
    isListFixed: versions.every(({ isListFixed }) => isListFixed),
    isAlwaysList: versions.every(({ isAlwaysList }) => isAlwaysList),
    isRequired: versions.length === indexCount && versions.every(({ isRequired }) => isRequired),
    uses: FIELD_USES.filter((use) => versions.every(({ uses }) => uses.includes(use))),
    format: agree('format') && agree('locale') ? first.format : undefined,
  };
}

/** A list that is nested in only some indexes is searched as an object. */
const commonTypeOf = (versions: readonly ShapeField[]): ShapeField['type'] | undefined =>
  versions.every(({ type }) => traitsOf(type).isObject) ? 'object' : widestOf(versions);

/** A field that has widened in one index of an alias, and not yet in another, stays in the shape. */
function widestOf(versions: readonly ShapeField[]): FieldType | undefined {
  const areNumbers = versions.every(({ type }) => traitsOf(type).isNumber);
  return areNumbers && versions.some(({ type, widens }) => type === WIDENED_TYPE && widens)
    ? WIDENED_TYPE
    : undefined;
}
