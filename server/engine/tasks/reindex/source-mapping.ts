import { groupBy, itemAt } from '../../../common/collections.ts';
import { KalendsError } from '../../../common/errors.ts';
import { keepsPath, type SourceFilter } from '../../../json/source-filter.ts';
import { isJsonObject, jsonEquals, type JsonObject, objectFrom } from '../../../json/value.ts';
import { contractIn, withoutContract } from '../../../mapping/contract.ts';
import { declareMapping } from '../../../mapping/declaration.ts';
import type { FieldDeclaration } from '../../../mapping/entry.ts';
import { defaultOf, descriptorOf, type EntryType, traitsOf } from '../../../mapping/field-types.ts';
import { type MappingOptions, OPTION_NAMES } from '../../../mapping/options.ts';
import { PARAMETER_NAMES, type ParameterName, PARAMETERS } from '../../../mapping/parameters.ts';
import { ancestorsOf, parentPath } from '../../../mapping/paths.ts';
import { WIDENED_TYPE } from '../../../mapping/widening.ts';
import { givenSettings, readSettings } from '../../catalog/index-settings.ts';
import type { CopiedMapping } from '../documents/request.ts';

const DECIDE = 'Create the destination first, with the mapping that it should have.';

export interface SourceField extends FieldDeclaration {
  /** Set if the sources disagree about it. That matters only where the destination does not map it. */
  readonly conflict?: KalendsError;
}

/** What the mappings of a reindex's sources say together. */
export interface SourceMapping {
  /** Those on which all agree, and the first one's main date. */
  readonly options: MappingOptions;
  /** A parent comes before its children. */
  readonly fields: readonly SourceField[];
}

/** It leaves out the fields that the filter keeps from the copies. */
export function mergeMappings(copies: readonly CopiedMapping[], filter?: SourceFilter): SourceMapping {
  const sources = copies.map(({ index = '', mappings }) => ({ index, ...declareMapping(mappings) }));
  const first = sources[0]?.options ?? {};
  const agreed = OPTION_NAMES.filter(
    (name) =>
      name in first &&
      (name === '_main_date' || sources.every(({ options }) => jsonEquals(options[name], first[name]))),
  );
  const versions = sources.flatMap(({ index, fields }) => fields.map((field) => ({ index, field })));
  const fields = [...groupBy(withoutKeywordsOfTexts(versions), ({ field }) => field.path).values()].map(
    (own) => mergeField(withObjectsNested(withAgreedContract(own, sources.length))),
  );
  return {
    options: {
      ...Object.fromEntries(agreed.map((name) => [name, first[name]])),
      ...(mayHoldAnyLists(sources, versions) && { strict_lists: false }),
    },
    fields: filter ? filtered(fields, filter) : fields,
  };
}

interface Version {
  readonly index: string;
  readonly field: FieldDeclaration;
}

/** A copy promises only what every source does. */
function withAgreedContract(versions: readonly Version[], sourceCount: number): readonly Version[] {
  const { list, required } = itemAt(versions, 0).field.parameters;
  const agree = (name: 'list' | 'required', value: boolean | undefined): boolean =>
    versions.every(({ field }) => field.parameters[name] === value);
  const contract = contractIn({
    list: agree('list', list) ? list : undefined,
    required: versions.length === sourceCount && agree('required', required) && required,
  });
  return versions.map(({ index, field }) => ({
    index,
    field: { ...field, parameters: { ...withoutContract(field.parameters), ...contract } },
  }));
}

/** Whether some source may hold lists that the merged mapping does not declare. */
function mayHoldAnyLists(
  sources: readonly { options: MappingOptions }[],
  versions: readonly Version[],
): boolean {
  if (sources.some(({ options }) => options.strict_lists === false)) return true;
  const lists = new Set(versions.filter(({ field }) => field.parameters.list).map(({ field }) => field.path));
  return versions.some(({ field }) => lists.has(field.path) && !field.parameters.list);
}

/** A plain keyword gives way to a text that has a keyword multi-field, since that serves the uses of both. */
function withoutKeywordsOfTexts(versions: readonly Version[]): readonly Version[] {
  const keyOf = (index: string, path: string): string => `${index}/${path}`;
  const subFields = groupBy(
    versions.filter(({ field }) => field.isSubField),
    ({ index, field }) => keyOf(index, parentPath(field.path)),
  );
  const isPlain = ({ field }: Version): boolean =>
    traitsOf(field.type).isKeyword && !field.parameters.normalizer;
  const subFieldsOf = ({ index, field }: Version): Version[] => subFields.get(keyOf(index, field.path)) ?? [];
  const texts = versions.filter((one) => traitsOf(one.field.type).isText && subFieldsOf(one).some(isPlain));
  const paths = new Set(texts.map(({ field }) => field.path));
  return versions.filter(
    (one) => !(paths.has(one.field.path) && isPlain(one) && subFieldsOf(one).length === 0),
  );
}

/** An object gives way to a nested list whose fields are flat too, since that serves the uses of both. */
function withObjectsNested(versions: readonly Version[]): readonly Version[] {
  if (!versions.some(({ field }) => field.parameters.include_in_parent)) return versions;
  return versions.map(({ index, field }) => ({
    index,
    field:
      field.type === 'object'
        ? { ...field, type: 'nested', parameters: { ...field.parameters, include_in_parent: true } }
        : field,
  }));
}

function mergeField(versions: readonly Version[]): SourceField {
  const { index, field: first } = itemAt(versions, 0);
  let merged = first;
  for (const { index: otherIndex, field } of versions.slice(1)) {
    const areNumbers = [first, field].every(({ type }) => traitsOf(type).isNumber);
    const differing =
      first.type === field.type || areNumbers
        ? differingParameters(first, field).find(
            (name) => name !== 'widen' && PARAMETERS[name].updatable !== true,
          )
        : 'type';
    if (differing) {
      const message = `Field "${first.path}" has another "${differing}" in "${otherIndex}" than in "${index}".`;
      const details = { field: first.path, hint: DECIDE };
      return { ...first, conflict: new KalendsError('MAPPING_CONFLICT', message, details) };
    }
    const type = widerType(merged.type, field.type);
    const parameters = { ...field.parameters, ...merged.parameters };
    // The field must take one source's fractions, and keep another's 64-bit integers.
    const widens = parameters.widen ?? (type === WIDENED_TYPE && [merged.type, field.type].some(isLong));
    const { coerce: _coerce, ...lenient } = parameters;
    merged = { ...merged, type, parameters: widens ? { ...lenient, widen: true } : parameters };
  }
  return merged;
}

const bitsOf = (type: EntryType): number => descriptorOf(type).bits ?? 0;

const isLong = (type: EntryType): boolean => traitsOf(type).isInteger && bitsOf(type) === 64;

/** A number type that holds the values of both. */
function widerType(one: EntryType, other: EntryType): EntryType {
  if (traitsOf(one).isInteger !== traitsOf(other).isInteger) return WIDENED_TYPE;
  return bitsOf(other) > bitsOf(one) ? other : one;
}

/** Spelling out a default makes no difference. */
export function differingParameters(one: FieldDeclaration, other: FieldDeclaration): ParameterName[] {
  return PARAMETER_NAMES.filter((name) => {
    const [left, right] = [one, other].map(({ parameters }) => parameters[name] ?? defaultOf(one.type, name));
    return !jsonEquals(left, right);
  });
}

function filtered(fields: readonly SourceField[], filter: SourceFilter): SourceField[] {
  const kept = fields.filter(({ path, isSubField }) =>
    keepsPath(filter, isSubField ? parentPath(path) : path),
  );
  const paths = new Set(kept.flatMap(({ path }) => [path, ...ancestorsOf(path)]));
  const reduced = new Set(fields.flatMap(({ path }) => (paths.has(path) ? [] : [...ancestorsOf(path)])));
  // A copy may lack an object of which the filter keeps only a part.
  const mayBeLost = ({ path }: SourceField): boolean => reduced.has(path) || !keepsPath(filter, path);
  return fields
    .filter(({ path }) => paths.has(path))
    .map((field) => (mayBeLost(field) ? withoutRequired(field) : field));
}

function withoutRequired(field: SourceField): SourceField {
  const { required: _required, ...parameters } = field.parameters;
  return { ...field, parameters };
}

/**
 * The settings of a new destination: the first source's, with the analyzers and their parts of all sources.
 * What `own` sets takes the place of theirs.
 */
export function mergeSettings(copies: readonly CopiedMapping[], own: JsonObject = {}): JsonObject {
  const all = copies.map(({ settings }) => givenSettings(readSettings(settings)));
  const ownParts = analysisParts(own);
  const parts = new Map(ownParts.map((part) => [part.key, part]));
  const settled = new Set(parts.keys());
  for (const part of all.flatMap(analysisParts)) {
    const known = parts.get(part.key);
    if (!known) parts.set(part.key, part);
    else if (!settled.has(part.key) && !jsonEquals(known.definition, part.definition)) {
      const message = `The sources define the ${part.section} "${part.name}" in different ways.`;
      throw new KalendsError('MAPPING_CONFLICT', message, { field: part.key, hint: DECIDE });
    }
  }
  const sections = [...groupBy(parts.values(), ({ section }) => section)].map(
    ([section, named]) =>
      [section, objectFrom(named.map(({ name, definition }) => [name, definition]))] as const,
  );
  // A copy is often made to keep what its source is about to remove.
  const { retention: _retention, retention_field: _field, ...inherited } = all[0] ?? {};
  return { ...inherited, ...own, ...(parts.size > 0 && { analysis: objectFrom(sections) }) };
}

export interface AnalysisPart {
  readonly key: string;
  readonly section: string;
  readonly name: string;
  readonly definition: JsonObject[string];
}

export function analysisParts({ analysis }: JsonObject): AnalysisPart[] {
  return Object.entries(isJsonObject(analysis) ? analysis : {}).flatMap(([section, named]) =>
    Object.entries(isJsonObject(named) ? named : {}).map(([name, definition]) => ({
      key: `analysis.${section}.${name}`,
      section,
      name,
      definition,
    })),
  );
}
