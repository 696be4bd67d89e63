import { attempt, isFailure, KalendsError } from '../../../common/errors.ts';
import { isJsonObject, jsonEquals } from '../../../json/value.ts';
import { declareField } from '../../../mapping/declaration.ts';
import { extendMapping } from '../../../mapping/draft.ts';
import { applyDynamicTemplates } from '../../../mapping/dynamic-templates.ts';
import { detectField, dynamicUnder, parentsOf } from '../../../mapping/dynamic.ts';
import type { FieldDeclaration } from '../../../mapping/entry.ts';
import { descriptorOf, isObjectType, traitsOf } from '../../../mapping/field-types.ts';
import { linksOf, withoutBrokenLinks } from '../../../mapping/links.ts';
import type { Mapping } from '../../../mapping/mapping.ts';
import type { MappingOptions } from '../../../mapping/options.ts';
import { ancestorsOf } from '../../../mapping/paths.ts';
import type { SourceField, SourceMapping } from './source-mapping.ts';
import { retypedValue, type Samples } from './value-kinds.ts';

export interface Adoption {
  /** Whether the destination also takes the options that it does not set itself. */
  readonly withOptions: boolean;
  /** Whether it also takes the fields that have no sample. */
  readonly withUnused: boolean;
  /** Whether the destination will hold only plain copies, so that none of its documents can break a contract. */
  readonly keepsContracts?: boolean;
  /** Whether a script has made the samples. */
  readonly isScripted: boolean;
  readonly samples: ReadonlyMap<string, Samples>;
}

/** The sources' fields whose types a destination would have to guess. */
export function fieldsToGuess(mapping: Mapping, { fields }: SourceMapping): SourceField[] {
  return fields.filter(({ path }) => {
    if (mapping.entry(path)) return false;
    const parents = parentsOf(mapping, path);
    return (
      parents.every(({ type }) => isObjectType(type)) && dynamicUnder(parents, mapping.options) === 'true'
    );
  });
}

/**
 * Gives a destination the sources' definitions in the place of its guesses. Its own fields and dynamic templates
 * come first. Returns the same mapping if there is nothing to add.
 */
export function adoptFields(mapping: Mapping, source: SourceMapping, adoption: Adoption): Mapping {
  const { withOptions, withUnused, isScripted, samples } = adoption;
  const { _main_date: mainDate, ...offered } = withOptions ? source.options : {};
  // A destination that has fields is meant to index them.
  const isSettled = (name: string): boolean =>
    name in mapping.options || (name === 'enabled' && mapping.entries.size > 0);
  const options = Object.fromEntries(Object.entries(offered).filter(([name]) => !isSettled(name)));
  const fields: FieldDeclaration[] = [];
  /** The paths whose children are not taken, and those whose children are all taken. */
  const [replaced, whole] = [new Set<string>(), new Set<string>()];
  // Take every field now if the mapping is not dynamic, since there will be no later chance.
  if (isClosed(offered.dynamic)) whole.add('');

  const implied = impliedPaths(source);

  for (const { conflict, ...field } of fieldsToGuess(mapping, source)) {
    const { path, type, parameters, isSubField } = field;
    const above = [...ancestorsOf(path), ''];
    const sampled = samples.get(path);
    const isWanted = withUnused || implied.has(path) || sampled !== undefined || path === mainDate;
    if (above.some((parent) => replaced.has(parent))) continue;
    if (!above.some((parent) => whole.has(parent)) && (isSubField || !isWanted)) continue;

    const retyped = isScripted && sampled ? retypedValue(path, type, sampled) : undefined;
    const own =
      retyped === undefined
        ? byOwnTemplate(mapping.options, source.options, field)
        : detectField(path, [retyped], { ...options, ...mapping.options });
    // A script may have removed the field that the sources disagree about.
    if (conflict && !own && (sampled || !isScripted)) throw conflict;
    fields.push(...(own ?? (conflict ? [] : [field])));
    const isKept = own ? isObjectType(type) && own[0] !== undefined && isObjectType(own[0].type) : !conflict;
    if (!isKept) replaced.add(path);
    else if (!isObjectType(type) || isClosed(parameters.dynamic)) whole.add(path);
  }
  if (fields.length === 0 && Object.keys(options).length === 0) return mapping;
  const takesMainDate =
    !mapping.mainDate && fields.some(({ path }) => path === mainDate && !replaced.has(path));
  return withHint(() =>
    extendMapping(
      mapping,
      {
        options: takesMainDate ? { ...options, _main_date: mainDate } : options,
        fields: withoutBrokenLinks(mapping, fields),
      },
      { contracts: adoption.keepsContracts ? 'keep' : 'drop' },
    ),
  );
}

/**
 * The fields whose use no sample shows: documents hold no alias, and need hold no constant and no copy. The paths above
 * them count too, or a nested list would become a plain object.
 */
function impliedPaths({ fields }: SourceMapping): Set<string> {
  const unwritten = fields.filter(({ type }) => traitsOf(type).isAlias || traitsOf(type).isConstant);
  const paths = [...unwritten.map(({ path }) => path), ...fields.flatMap(linksOf)];
  return new Set(paths.flatMap((path) => [path, ...ancestorsOf(path)]));
}

const isClosed = (dynamic: MappingOptions['dynamic']): boolean => dynamic === 'false' || dynamic === 'strict';

/** What the destination's dynamic templates make of a field, unless they are the source's. */
function byOwnTemplate(
  { dynamic_templates: templates }: MappingOptions,
  source: MappingOptions,
  { path, type, parameters, isSubField }: FieldDeclaration,
): FieldDeclaration[] | undefined {
  if (!templates || isSubField || jsonEquals(templates, source.dynamic_templates)) return undefined;
  const definition = applyDynamicTemplates(templates, path, { kind: descriptorOf(type).valueKind, type });
  if (!isJsonObject(definition)) return undefined;
  // A date that stays a date still needs its format. What becomes of a fraction is for the template to say.
  const { widen: _widen, coerce, ...others } = parameters;
  const kept = { ...others, ...(coerce !== undefined && !definition.widen && { coerce }) };
  return declareField(path, definition.type === type ? { ...kept, ...definition } : definition);
}

/** Says what to do about a mapping that cannot be copied. */
export function withHint<Result>(copy: () => Result): Result {
  const result = attempt(copy);
  if (!isFailure(result)) return result;
  const hint =
    'Create the destination with a mapping that fits, or set "copyMapping" to false to have types guessed.';
  throw new KalendsError(
    result.code,
    `The source's mapping cannot be copied. ${result.message}`,
    { ...result.details, hint },
    { cause: result },
  );
}
