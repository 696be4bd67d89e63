import { attempt, isFailure, KalendsError } from '../common/errors.ts';
import { attemptSteps, type Steps } from '../common/steps.ts';
import type { JsonObject } from '../json/value.ts';
import { checkTokenCount } from '../text/token.ts';
import { addConstants } from './constants.ts';
import { DocumentWalk } from './document-walk.ts';
import type { FieldChange } from './entry.ts';
import { type FieldValues, sortFieldValues, sortFieldValuesInSteps, tokenCostOf } from './field-values.ts';
import type { Field } from './field.ts';
import { itemLimitsOf, type ListValues, readListsInSteps, readNewLists } from './items.ts';
import { fieldsAt, type Mapping } from './mapping.ts';
import { Observations } from './observations.ts';
import { readShadows, readStoredInSteps, refuseForShadow, type StoredValues } from './read-stored.ts';
import { MAX_TERM_BYTES } from './types/strings.ts';

/** Long n-grams can come to thousands of times their text, and a segment's dictionary holds them all. */
const MAX_TERMS_LENGTH = 16_000_000;

export interface IndexedDocument {
  /** The mapping that was given, or a new one if the document added a field or set a flag. */
  readonly mapping: Mapping;
  /** The source that was given, or a copy with its wrappers and computed dates resolved. */
  readonly source: JsonObject;
  readonly fields: readonly FieldValues[];
  /** The fields in which `ignore_malformed` or `ignore_above` skipped a value. */
  readonly ignored: readonly Field[];
  /** The items of its nested lists. */
  readonly lists: readonly ListValues[] | undefined;
  /** Set if it was read in steps. */
  readonly isLarge?: boolean;
}

/** Reads a source against a mapping. It throws for the first value that does not fit, and changes nothing. */
export function indexDocument(mapping: Mapping, source: JsonObject, now: number): IndexedDocument {
  const walk = new DocumentWalk(mapping, now);
  const resolved = walk.visitObject('', source);
  const extended = mappingAfter(walk, mapping);
  if (mustStartAgain(walk, mapping, extended)) return indexDocument(extended, source, now);
  const fields: FieldValues[] = [];
  let tokens = 0;
  walk.values.forEach((values, path) => {
    const field = extended.field(path);
    if (!field) return;
    const sorted = sortFieldValues(field, values);
    checkTokenCount((tokens += tokenCostOf(sorted)));
    fields.push(sorted);
  });
  if (tokens * MAX_TERM_BYTES > MAX_TERMS_LENGTH) checkTermsLength(fields);
  const ignored = walk.ignored ? fieldsAt(extended, [...walk.ignored]) : [];
  const read = {
    mapping: extended,
    source: resolved,
    fields,
    ignored,
    lists: readNewLists(extended, resolved),
  };
  return extended.changes.length === 0 ? read : withShadows(read);
}

/** The same for a large source, so that other requests need not wait for it. */
export function* indexDocumentInSteps(
  mapping: Mapping,
  source: JsonObject,
  now: number,
): Steps<IndexedDocument> {
  const walk = new DocumentWalk(mapping, now);
  const resolved = yield* walk.visitObjectInSteps('', source);
  const extended = mappingAfter(walk, mapping);
  if (mustStartAgain(walk, mapping, extended)) return yield* indexDocumentInSteps(extended, source, now);
  const fields: FieldValues[] = [];
  let tokens = 0;
  for (const [path, values] of walk.values) {
    const field = extended.field(path);
    if (!field) continue;
    const sorted = yield* sortFieldValuesInSteps(field, values);
    checkTokenCount((tokens += tokenCostOf(sorted)));
    fields.push(sorted);
  }
  checkTermsLength(fields);
  const ignored = fieldsAt(extended, [...(walk.ignored ?? [])]);
  const lists = yield* readListsInSteps(extended, resolved, itemLimitsOf(extended, resolved));
  let read: IndexedDocument = { mapping: extended, source: resolved, fields, ignored, lists, isLarge: true };
  for (const change of extended.changes) {
    const listeners = { observations: new Observations(), onInvalid: refuseForShadow };
    const shadows = yield* attemptSteps(
      readStoredInSteps(extended, resolved, extended.shadowsOf(change), listeners),
    );
    read = withShadowsOf(change, read, shadows, listeners.observations);
  }
  return read;
}

function mappingAfter(walk: DocumentWalk, given: Mapping): Mapping {
  for (const path of walk.ignored ?? []) walk.draft.setFlag(path, 'hasIgnoredValues');
  addConstants(walk.draft, given.entries.constantPaths, walk.values);
  return walk.draft.finish();
}

/** A wrapper or a new epoch may redefine a field whose earlier values have been read already. */
const mustStartAgain = (walk: DocumentWalk, given: Mapping, extended: Mapping): boolean =>
  extended.epoch > given.epoch || (walk.needsFinalMapping && extended !== given);

/** Adds the values of the shadow fields of every change that is under way. */
function withShadows(given: IndexedDocument): IndexedDocument {
  return given.mapping.changes.reduce((read, change) => {
    const observations = new Observations();
    const shadows = attempt(() => readShadows(given.mapping, change, given.source, observations));
    return withShadowsOf(change, read, shadows, observations);
  }, given);
}

function withShadowsOf(
  change: FieldChange,
  read: IndexedDocument,
  shadows: StoredValues | KalendsError,
  observations: Observations,
): IndexedDocument {
  if (isFailure(shadows)) {
    const hint = `While task ${change.task} changes the field, a value must fit both its mappings. ${shadows.details.hint ?? ''}`;
    throw new KalendsError(shadows.code, shadows.message, { ...shadows.details, hint: hint.trim() });
  }
  return {
    ...read,
    mapping: observations.applyTo(read.mapping),
    fields: [...read.fields, ...shadows.fields],
    ignored: [...read.ignored, ...shadows.ignored],
  };
}

function checkTermsLength(fields: readonly FieldValues[]): void {
  let length = 0;
  for (const { postings } of fields)
    for (const term of postings?.positions.keys() ?? []) length += term.length;
  if (length <= MAX_TERMS_LENGTH) return;
  throw new KalendsError(
    'TOO_LARGE',
    `A document's distinct terms may come to ${MAX_TERMS_LENGTH} characters.`,
    {
      hint: 'Split it, or give its fields an analyzer that makes shorter terms.',
    },
  );
}
