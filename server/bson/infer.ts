import { getOrCreate, groupBy } from '../common/collections.ts';
import { attempt, isFailure, type KalendsError } from '../common/errors.ts';
import { declareField } from '../mapping/declaration.ts';
import { MappingDraft } from '../mapping/draft.ts';
import { applyDynamicTemplates } from '../mapping/dynamic-templates.ts';
import { dynamicUnder, parentsOf } from '../mapping/dynamic.ts';
import { isObjectType } from '../mapping/field-types.ts';
import type { FieldLookup, Mapping } from '../mapping/mapping.ts';
import { ancestorsOf } from '../mapping/paths.ts';
import type { ConvertedDocument } from './converter.ts';
import { FIELD_KINDS, type FieldKind } from './kinds.ts';

/** For each kind, how many documents have it at one path. */
type Tally = Map<FieldKind, number>;

/** Kinds that count together, because the first of them holds the values of both. */
const FAMILIES: readonly (readonly [FieldKind, FieldKind])[] = [
  ['fraction', 'whole'],
  ['item', 'object'],
];

/** A path that fewer of the sample's documents have is mapped last, so that data used as keys crowds no field out. */
const RARE = 0.01;

/** After so many, the mapping is as good as full. A document may have a million more keys, and each try is slow. */
const MAX_REFUSALS = 100;

/**
 * Maps the fields of these documents that the mapping lacks and has room for. Each gets the kind that most of the
 * documents have there. `refusals` gets the reason for each field that could not be mapped.
 */
export function withInferredFields(
  given: Mapping,
  sample: readonly Pick<ConvertedDocument, 'kinds'>[],
  refusals = new Map<string, KalendsError>(),
): Mapping {
  const tallies = tallyKinds(sample);
  const byRarity = groupBy(tallies, ([, tally]) => Math.max(...tally.values()) <= sample.length * RARE);
  let mapping = given;

  function mapPath(path: string): void {
    const tally = tallies.get(path);
    if (!tally || refusals.has(path) || !takesNewField(mapping, path)) return;
    const outcome = attempt(() => withField(mapping, path, commonest(tally)));
    if (isFailure(outcome)) refusals.set(path, outcome);
    else mapping = outcome;
  }

  for (const [path] of [false, true].flatMap((isRare) => byRarity.get(isRare) ?? [])) {
    if (refusals.size >= MAX_REFUSALS) break;
    // A parent goes first, or its child would make it a plain object.
    const lineage = [path, ...ancestorsOf(path)].reverse();
    for (const own of lineage) {
      mapPath(own);
      if (refusals.has(own)) break;
    }
  }
  return mapping;
}

/** Whether a path is free, and lies in objects that map new fields. */
export function takesNewField(lookup: FieldLookup, path: string): boolean {
  if (lookup.entry(path)) return false;
  const parents = parentsOf(lookup, path);
  return parents.every(({ type }) => isObjectType(type)) && dynamicUnder(parents, lookup.options) === 'true';
}

/** The kind that most of the documents have at each path. */
export const commonestKinds = (sample: readonly Pick<ConvertedDocument, 'kinds'>[]): Map<string, FieldKind> =>
  new Map(Array.from(tallyKinds(sample), ([path, tally]) => [path, commonest(tally)]));

function tallyKinds(sample: readonly Pick<ConvertedDocument, 'kinds'>[]): Map<string, Tally> {
  const tallies = new Map<string, Tally>();
  for (const document of sample) {
    const counted = new Set<string>();
    for (const [path, kind] of document.kinds()) {
      if (counted.size === counted.add(`${kind} ${path}`).size) continue;
      const tally = getOrCreate(tallies, path, (): Tally => new Map());
      tally.set(kind, (tally.get(kind) ?? 0) + 1);
    }
  }
  return tallies;
}

function commonest(tally: Tally): FieldKind {
  const counts = new Map(tally);
  for (const [wide, narrow] of FAMILIES) {
    const own = counts.get(wide);
    if (own) counts.set(wide, own + (counts.get(narrow) ?? 0));
  }
  return [...counts].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
}

/** Adds the field with its multi-fields, or throws and adds none of them. */
function withField(mapping: Mapping, path: string, kind: FieldKind): Mapping {
  const draft = new MappingDraft(mapping);
  const { matchedAs, definition } = FIELD_KINDS[kind];
  const detected = { kind: matchedAs, type: definition.type };
  const templated = applyDynamicTemplates(draft.options.dynamic_templates ?? [], path, detected);
  for (const declaration of declareField(path, templated ?? definition)) draft.declare(declaration);
  return draft.finish();
}
