import { getOrCreate } from '../common/collections.ts';
import { attempt, isFailure, type KalendsError } from '../common/errors.ts';
import { finishSteps, forEachInSteps, type Steps } from '../common/steps.ts';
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

type Sample = readonly Pick<ConvertedDocument, 'kinds'>[];

/** The kind that most of a sample's documents have at each path, with the rare paths last. */
export type InferredKinds = Map<string, FieldKind>;

export const commonestKinds = (sample: Sample): InferredKinds => finishSteps(inferKinds(sample));

export function* inferKinds(sample: Sample): Steps<InferredKinds> {
  const tallies = new Map<string, Tally>();
  for (const document of sample) {
    const counted = new Set<string>();
    yield* forEachInSteps(document.kinds(), ([path, kind]) => {
      if (counted.size === counted.add(`${kind} ${path}`).size) return;
      const tally = getOrCreate(tallies, path, (): Tally => new Map());
      tally.set(kind, (tally.get(kind) ?? 0) + 1);
    });
    yield;
  }
  const kinds = new Map<string, FieldKind>();
  for (const isRare of [false, true]) {
    yield* forEachInSteps(tallies, ([path, tally]) => {
      if (Math.max(...tally.values()) <= sample.length * RARE === isRare) kinds.set(path, commonest(tally));
    });
  }
  return kinds;
}

/** Maps the paths that the mapping lacks and has room for. `refusals` gets the reason for each that it cannot. */
export function* withInferredFields(
  given: Mapping,
  kinds: InferredKinds,
  refusals = new Map<string, KalendsError>(),
): Steps<Mapping> {
  let mapping = given;
  for (const path of kinds.keys()) {
    if (refusals.size >= MAX_REFUSALS) break;
    // A parent goes first, or its child would make it a plain object.
    for (const own of [path, ...ancestorsOf(path)].reverse()) {
      const kind = kinds.get(own);
      if (kind && !refusals.has(own) && takesNewField(mapping, own)) {
        const outcome = attempt(() => withField(mapping, own, kind));
        if (isFailure(outcome)) refusals.set(own, outcome);
        else mapping = outcome;
      }
      if (refusals.has(own)) break;
    }
    yield;
  }
  return mapping;
}

/** Whether a path is free, and lies in objects that map new fields. */
export function takesNewField(lookup: FieldLookup, path: string): boolean {
  if (lookup.entry(path)) return false;
  const parents = parentsOf(lookup, path);
  return parents.every(({ type }) => isObjectType(type)) && dynamicUnder(parents, lookup.options) === 'true';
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
