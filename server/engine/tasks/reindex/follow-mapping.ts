import { setTimeout as sleep } from 'node:timers/promises';
import { groupBy } from '../../../common/collections.ts';
import { attempt, isFailure, KalendsError } from '../../../common/errors.ts';
import { jsonEquals, type JsonObject, objectFrom } from '../../../json/value.ts';
import { contractIn } from '../../../mapping/contract.ts';
import { extendMapping } from '../../../mapping/draft.ts';
import { dynamicUnder, parentsOf } from '../../../mapping/dynamic.ts';
import type { FieldDeclaration } from '../../../mapping/entry.ts';
import { isObjectType } from '../../../mapping/field-types.ts';
import { linksOf } from '../../../mapping/links.ts';
import type { Mapping } from '../../../mapping/mapping.ts';
import { isNested } from '../../../mapping/nested-lists.ts';
import { OPTION_NAMES } from '../../../mapping/options.ts';
import { lastKey, parentPath } from '../../../mapping/paths.ts';
import { asCopied } from '../../../mapping/widening.ts';
import type { Catalog, IndexDefinition } from '../../catalog/catalog.ts';
import { changeCatalog } from '../../catalog/change.ts';
import { changeAnalysis, settingOf } from '../../catalog/index-settings.ts';
import { withAnalysis } from '../../catalog/indexes.ts';
import { changeField } from '../../fields/change-field.ts';
import { requirePinned } from '../documents/pin.ts';
import type { CopyAction, LiveOptions, PinnedIndex, WalkCheckpoint, WalkRun } from '../documents/request.ts';
import { pollTask } from '../wait.ts';
import { adoptFields, withHint } from './adopt-fields.ts';
import { mappingOf } from './mapping.ts';
import {
  type AnalysisPart,
  analysisParts,
  differingParameters,
  mergeMappings,
  type SourceMapping,
} from './source-mapping.ts';

const CHANGE_POLL_MILLIS = 250;

/** An object, or a field and then its multi-fields. */
type Definition = readonly FieldDeclaration[];

/** The destination's definition, and the one that it is to get. */
type Change = Readonly<Record<'own' | 'wanted', Definition>>;

interface Difference {
  readonly before: SourceMapping;
  readonly after: SourceMapping;
  readonly source: Mapping;
}

/** Whether the source's mapping and analysis are still those that a live reindex has last followed. */
export function isMappingFollowed({ checkpoint }: WalkRun, source: IndexDefinition): boolean {
  const current = settingOf(source.settings, 'analysis');
  const { mappings, analysis = current } = checkpoint;
  return (
    mappings === undefined ||
    (jsonEquals(mappings, mappingOf(source).mappings) && jsonEquals(analysis, current))
  );
}

/**
 * Repeats in the destination what has been done to the source's mapping since the checkpoint, except where the
 * destination had a definition of its own. Returns what the next checkpoint keeps. Doing it twice does no harm.
 */
export async function followMapping(
  run: WalkRun,
  pinned: PinnedIndex,
  { filter }: CopyAction,
  { destination }: LiveOptions,
): Promise<Pick<WalkCheckpoint, 'mappings' | 'analysis'>> {
  const { context, checkpoint } = run;
  const source = requirePinned((await context.catalog.current()).indexes.get(pinned.name), pinned);
  const after = settingOf(source.settings, 'analysis');
  if (isMappingFollowed(run, source)) return { mappings: checkpoint.mappings, analysis: after };
  const analyses = { before: checkpoint.analysis ?? after, after };
  const copy = mappingOf(source);
  const difference = {
    before: mergeMappings([{ ...copy, mappings: checkpoint.mappings ?? {} }], filter),
    after: mergeMappings([copy], filter),
    source: source.mapping,
  };
  const indexIn = (catalog: Catalog): IndexDefinition =>
    requirePinned(catalog.indexes.get(destination.name), destination);
  // The server that had the task before may have begun a change.
  while (indexIn(await context.catalog.current()).mapping.changes.length > 0)
    await sleep(CHANGE_POLL_MILLIS, undefined, { signal: run.signal });

  let inPlace: readonly Change[] = [];
  await changeCatalog(context, (catalog) => {
    const stored = indexIn(catalog);
    const index = withHint(() => withAnalysisFollowed(stored, analyses, { removes: false }));
    const { mapping, rest } = withHint(() => withDifference(index.mapping, difference));
    inPlace = rest;
    return mapping === stored.mapping ? catalog : catalog.withIndexes([{ ...index, mapping }]);
  });
  for (const change of inPlace) await changeInPlace(run, destination.name, change);
  await changeCatalog(context, (catalog) => {
    // A field that only the destination has may still need a definition.
    const index = attempt(() => withAnalysisFollowed(indexIn(catalog), analyses, { removes: true }));
    return isFailure(index) || index === indexIn(catalog) ? catalog : catalog.withIndexes([index]);
  });
  return { mappings: copy.mappings, analysis: after };
}

/** `rest` has the definitions that only a change of field can give the destination. */
function withDifference(
  original: Mapping,
  { before, after, source }: Difference,
): { mapping: Mapping; rest: Change[] } {
  const changed = OPTION_NAMES.filter(
    (name) =>
      name !== '_main_date' &&
      !jsonEquals(before.options[name], after.options[name]) &&
      jsonEquals(before.options[name], original.options[name]),
  );
  const options = Object.fromEntries(changed.map((name) => [name, after.options[name]]));
  let mapping = changed.length > 0 ? extendMapping(original, { options, fields: [] }) : original;
  // A changed field may name a new one, which the destination would otherwise take only with the next documents.
  const onlyImplied = { withOptions: false, withUnused: false, isScripted: false, samples: new Map() };
  mapping = adoptFields(mapping, after, onlyImplied);
  const rest: Change[] = [];
  const earlier = definitionsIn(before.fields);
  // A field that names another comes after it.
  const linkCount = ([, fields]: [string, Definition]): number => fields.flatMap(linksOf).length;
  const definitions = [...definitionsIn(after.fields)].sort(
    (one, other) => linkCount(one) - linkCount(other),
  );
  for (const [path, wanted] of definitions) {
    const [was, own] = [earlier.get(path), definitionAt(mapping, path)];
    if (!was) {
      // Where the destination is dynamic, it takes new fields as those of any reindex.
      const parents = parentsOf(mapping, path);
      const dynamic = dynamicUnder(parents, mapping.options);
      const isAlike = dynamic !== 'true' && dynamic === dynamicUnder(parentsOf(source, path), source.options);
      if (own.length === 0 && isAlike && parents.every(({ type }) => isObjectType(type)))
        mapping = extendMapping(mapping, { options: {}, fields: wanted });
    } else if (!isSame(was, wanted) && isSame(was, own)) {
      const extended = attempt(() => extendMapping(mapping, { options: {}, fields: wanted }));
      if (!isFailure(extended) && isSame(definitionAt(extended, path), wanted)) mapping = extended;
      else rest.push({ own, wanted });
    }
  }
  return { mapping, rest };
}

const definitionsIn = (fields: readonly FieldDeclaration[]): Map<string, Definition> =>
  groupBy(fields, ({ path, isSubField }) => (isSubField ? parentPath(path) : path));

function definitionAt(mapping: Mapping, path: string): Definition {
  const entry = mapping.entry(path);
  return entry ? [entry, ...mapping.subFieldsOf(path)].map(asCopied) : [];
}

function isSame(one: Definition, other: Definition): boolean {
  const hasMatch = (field: FieldDeclaration): boolean =>
    other.some(
      (match) =>
        match.path === field.path &&
        match.type === field.type &&
        differingParameters(field, match).length === 0,
    );
  return one.length === other.length && one.every(hasMatch);
}

/** What `changeField` takes. An object keeps its own parameters, and not every type may have `fields`. */
function redefinitionOf(field: FieldDeclaration, { own, wanted }: Change): JsonObject {
  if (isNested(field)) {
    const { include_in_parent: inParent = false, include_in_root: inRoot = false } = field.parameters;
    return {
      type: field.type,
      include_in_parent: inParent,
      include_in_root: inRoot,
      ...contractIn(field.parameters),
    };
  }
  const render = ({ type, parameters }: FieldDeclaration): JsonObject => ({ type, ...parameters });
  if (own.length === 1 && wanted.length === 1) return render(field);
  return {
    ...render(field),
    fields: objectFrom(wanted.slice(1).map((sub) => [lastKey(sub.path), render(sub)])),
  };
}

async function changeInPlace({ context, signal }: WalkRun, index: string, change: Change): Promise<void> {
  const [field] = change.wanted;
  if (!field) return;
  const { id } = await changeField(context, {
    index,
    field: field.path,
    mapping: redefinitionOf(field, change),
  });
  const { status } = await pollTask(context, id, Infinity, signal);
  if (status === 'succeeded') return;
  throw new KalendsError(
    'MAPPING_CONFLICT',
    `Field "${field.path}" was changed in the source, and the same change to "${index}" did not succeed.`,
    { index, field: field.path, hint: `Task ${id} says why. Delete the destination, and start again.` },
  );
}

/**
 * Repeats in a live reindex's destination what has been done to the source's analysis definitions, except where the
 * destination had one of its own. Removals wait until the fields have been followed, as those may still name them.
 */
function withAnalysisFollowed(
  destination: IndexDefinition,
  source: Record<'before' | 'after', JsonObject>,
  { removes }: { readonly removes: boolean },
): IndexDefinition {
  let analysis = settingOf(destination.settings, 'analysis');
  const byKey = (definitions: JsonObject): Map<string, AnalysisPart> =>
    new Map(analysisParts({ analysis: definitions }).map((part) => [part.key, part]));
  const [before, after, own] = [byKey(source.before), byKey(source.after), byKey(analysis)];
  for (const [key, { section, name }] of new Map([...(removes ? before : []), ...after])) {
    if (!jsonEquals(own.get(key)?.definition, before.get(key)?.definition)) continue;
    for (const definition of [null, after.get(key)?.definition ?? null])
      analysis = changeAnalysis(analysis, objectFrom([[section, objectFrom([[name, definition]])]]));
  }
  return withAnalysis(destination, analysis);
}
