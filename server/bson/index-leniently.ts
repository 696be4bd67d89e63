import { KalendsError } from '../common/errors.ts';
import { finishSteps, type Steps } from '../common/steps.ts';
import { quote } from '../json/stringify.ts';
import { isJsonNumber, type JsonObject, type JsonValue } from '../json/value.ts';
import { findBreaches, needsCheck, type Rule } from '../mapping/check-contract.ts';
import { MappingDraft } from '../mapping/draft.ts';
import { dynamicUnder, parentsOf } from '../mapping/dynamic.ts';
import type { FieldEntry } from '../mapping/entry.ts';
import { isObjectType } from '../mapping/field-types.ts';
import type { Field } from '../mapping/field.ts';
import type { IndexedDocument } from '../mapping/index-document.ts';
import { readLists, readListsInSteps, tooManyItems } from '../mapping/items.ts';
import type { Mapping } from '../mapping/mapping.ts';
import { writtenLists } from '../mapping/nested-lists.ts';
import { Observations } from '../mapping/observations.ts';
import { ancestorsOf, parentPath } from '../mapping/paths.ts';
import { readStored, readStoredInSteps, type StoredListeners } from '../mapping/read-stored.ts';
import type { ConvertedDocument } from './converter.ts';
import { MAX_PROBLEMS } from './fit-to-size.ts';
import { inferKinds, takesNewField, withInferredFields } from './infer.ts';
import { isUnsetPoint } from './kinds.ts';

/** What a lenient write needs to know of the MongoDB document that its source came from. */
export type Origin = Pick<ConvertedDocument, 'kinds' | 'problems'>;

export interface LenientlyIndexed extends IndexedDocument {
  /** One for each field with a value that was left unindexed, up to a limit. */
  readonly problems: readonly KalendsError[];
}

/**
 * Indexes all of a source that fits, and reports the rest. It maps the new fields, and then reads the source as a
 * rebuild does, so the two cannot differ.
 */
export function indexLeniently(given: Mapping, source: JsonObject, origin: Origin): LenientlyIndexed {
  return finishSteps(indexLenientlyInSteps(given, source, origin, false));
}

export function* indexLenientlyInSteps(
  given: Mapping,
  source: JsonObject,
  origin: Origin,
  isLarge = true,
): Steps<LenientlyIndexed> {
  let misfits = new Misfits(given);
  let values = isLarge
    ? yield* readStoredInSteps(given, source, undefined, misfits)
    : readStored(given, source, undefined, misfits);
  if (misfits.hasNewFields || misfits.tooNarrow) {
    const refusals = new Map<string, KalendsError>();
    const kinds = yield* inferKinds([origin]);
    const extended = yield* withInferredFields(widened(given, misfits.tooNarrow), kinds, refusals);
    misfits = new Misfits(extended, refusals);
    values = isLarge
      ? yield* readStoredInSteps(extended, source, undefined, misfits)
      : readStored(extended, source, undefined, misfits);
  }
  misfits.countItems(source);
  if (needsCheck(misfits.mapping, !misfits.observations.isEmpty))
    yield* findBreaches(misfits.mapping, source, misfits.onBreach.bind(misfits));
  const mapping = misfits.observations.applyTo(misfits.mapping);
  const { problems } = misfits;
  return {
    mapping,
    source,
    fields: values.fields,
    ignored: values.ignored,
    lists: isLarge ? yield* readListsInSteps(mapping, source) : readLists(mapping, source),
    isLarge,
    problems: problems ? [...origin.problems, ...problems.values()].slice(0, MAX_PROBLEMS) : origin.problems,
  };
}

/** Any fraction makes an integer field a double. */
const A_FRACTION = 0.5;

function widened(mapping: Mapping, paths: ReadonlySet<string> = new Set()): Mapping {
  const draft = new MappingDraft(mapping);
  for (const path of paths) draft.widenFor(path, A_FRACTION);
  return draft.finish();
}

/** Listens to one reading of a source, and collects what did not fit. */
class Misfits implements StoredListeners {
  readonly mapping: Mapping;
  readonly observations = new Observations();
  /** By path. */
  problems: Map<string, KalendsError> | undefined;
  hasNewFields = false;
  /** The integer fields that may widen, and met a number of more than 64 bits. */
  tooNarrow: Set<string> | undefined;
  readonly #refusals: ReadonlyMap<string, KalendsError> | undefined;

  constructor(mapping: Mapping, refusals?: ReadonlyMap<string, KalendsError>) {
    this.mapping = mapping;
    this.#refusals = refusals;
  }

  onInvalid(field: Field, value: JsonValue, cause: KalendsError): void {
    const { path, type, isSubField, widens, traits } = field;
    this.observations.setFlag(field, 'hasUnfitValues');
    if (widens && traits.isInteger && isJsonNumber(value) && Number.isFinite(Number(value)))
      (this.tooNarrow ??= new Set()).add(path);
    if ((traits.isPoint && isUnsetPoint(value)) || (isSubField && this.problems?.has(parentPath(path))))
      return;
    this.#report(path, () => {
      const message = `Field ${quote(path)} of type ${type} cannot hold this value. ${cause.message}`;
      return new KalendsError('INVALID_DOCUMENT', message, { hint: cause.details.hint, field: path });
    });
  }

  onScalarInObject({ path }: FieldEntry, value: JsonValue): void {
    const problem = `is an object, so it cannot hold ${quote(value)}`;
    this.#report(path, () => misfit(path, problem, 'Store an object there, or use another name.'));
  }

  onUnmapped(path: string, value: JsonValue): void {
    const { mapping } = this;
    // Either the source will be read again, or no more is reported.
    if (this.#refusals ? this.problems?.size === MAX_PROBLEMS : this.hasNewFields) return;
    if (takesNewField(mapping, path)) {
      this.hasNewFields ||= !isUnsetPoint(value);
      const refusal = [path, ...ancestorsOf(path)].map((own) => this.#refusals?.get(own)).find(Boolean);
      if (refusal) this.#report(path, () => refusal);
      return;
    }
    const parents = parentsOf(mapping, path);
    const taken = [mapping.entry(path), ...parents].findLast((own) => own && !isObjectType(own.type));
    if (taken) {
      const problem = `cannot hold a value, because ${quote(taken.path)} is mapped as ${taken.type}`;
      this.#report(path, () => misfit(path, problem, 'Use another name.'));
    } else if (dynamicUnder(parents, mapping.options) === 'strict') {
      const message = `Field ${quote(path)} is not in the mapping, which is strict.`;
      const hint = 'Add it to the mapping, or exclude it.';
      this.#report(path, () => new KalendsError('STRICT_MAPPING', message, { field: path, hint }));
    }
  }

  onBreach({ entry, isImplied }: Rule, problem: () => KalendsError): void {
    this.observations.setFlag(entry, isImplied ? 'hasRefusedLists' : 'hasBreaches');
    this.#report(entry.path, problem);
  }

  countItems(source: JsonObject): void {
    const [list] = writtenLists(this.mapping);
    const problem = list && tooManyItems(this.mapping, source);
    if (!problem) return;
    this.observations.setFlag(list.entry, 'hasUnfitValues');
    this.#report('', () => problem);
  }

  #report(path: string, problem: () => KalendsError): void {
    this.problems ??= new Map();
    if (this.problems.size < MAX_PROBLEMS && !this.problems.has(path)) this.problems.set(path, problem());
  }
}

const misfit = (field: string, problem: string, hint: string): KalendsError =>
  new KalendsError('INVALID_DOCUMENT', `Field ${quote(field)} ${problem}.`, { field, hint });
