import { getOrCreate } from '../common/collections.ts';
import { isFailure, KalendsError } from '../common/errors.ts';
import { finishSteps, type Steps } from '../common/steps.ts';
import { quote } from '../json/stringify.ts';
import {
  flatten,
  isJsonArray,
  isJsonObject,
  type JsonObject,
  type JsonValue,
  objectFrom,
} from '../json/value.ts';
import { type Contract, contractIn, staysSingle } from './contract.ts';
import type { FieldChange, FieldEntry } from './entry.ts';
import { type Field, inputsOf, isOneValue } from './field.ts';
import type { IndexedDocument } from './index-document.ts';
import type { Mapping } from './mapping.ts';
import { ancestorsOf, lastKey, parentPath } from './paths.ts';
import { readInput } from './read-stored.ts';

/** What one entry asks of a source. */
export interface Rule extends Contract {
  readonly entry: FieldEntry;
  /** Undefined for an object. */
  readonly field: Field | undefined;
  /** Whether `list` comes from a strict mapping, and not from the entry. */
  readonly isImplied?: boolean;
  /** The task that is about to put it in force. */
  readonly task?: string;
}

/** `error` is a function, since a follower reports only the first few. */
export type BreachListener = (rule: Rule, error: () => KalendsError) => void;

/** A member of a source that has rules, or leads to some. */
interface RuleNode {
  readonly rules: Rule[];
  readonly children: Map<string, RuleNode>;
}

/** What an object has under one name: as `"a": …`, and as `"a.b": …`. */
interface Member {
  readonly values: JsonValue[];
  readonly dotted: [rest: string, value: JsonValue][];
}

const ABSENT: Member = { values: [], dotted: [] };
const OBJECTS_PER_STEP = 256;

const trees = new WeakMap<Mapping, RuleNode>();

function treeOf(rules: readonly Rule[]): RuleNode {
  const newNode = (): RuleNode => ({ rules: [], children: new Map() });
  const root = newNode();
  for (const rule of rules) {
    const keys = rule.entry.path.split('.');
    keys.reduce((node, key) => getOrCreate(node.children, key, newNode), root).rules.push(rule);
  }
  return root;
}

function rulesOf(mapping: Mapping): Rule[] {
  const present = mapping.state.entries.flatMap((entry): Rule[] => {
    const [contract, field] = [contractIn(entry.parameters), mapping.field(entry.path)];
    return [
      ...(contract ? [{ entry, field, ...contract }] : []),
      ...(staysSingle(entry, mapping) ? [{ entry, field, list: false, isImplied: true }] : []),
    ];
  });
  return [...present, ...mapping.changes.flatMap((change) => comingRules(mapping, change))];
}

function comingRules(mapping: Mapping, change: FieldChange): Rule[] {
  const [entry] = change.shadows;
  const contract = entry && contractIn(entry.parameters);
  return contract ? [{ entry, field: mapping.shadowsOf(change)[0], task: change.task, ...contract }] : [];
}

/**
 * Whether a source has to be checked. A strict mapping alone calls for that only when the source has changed the
 * mapping, as a field's first list does. So an ordinary write pays nothing.
 */
export function needsCheck({ entries, options, changes }: Mapping, hasChangedIt: boolean): boolean {
  if (entries.hasContracts || changes.length > 0) return true;
  return hasChangedIt && (options.dynamic === 'strict' || entries.hasStrictObjects);
}

/** Tells the listener of each rule that a source breaks, those of changes under way included. */
export function findBreaches(mapping: Mapping, source: JsonObject, listener: BreachListener): Steps<void> {
  const tree = getOrCreate(trees, mapping, () => treeOf(rulesOf(mapping)));
  return walk(tree, source, listener);
}

const refuse: BreachListener = (_rule, error) => {
  throw error();
};

/** Returns what was read, or throws if its source breaks the contract. `given` is the mapping before the write. */
export function keepingContract(given: Mapping, read: IndexedDocument): IndexedDocument {
  return needsCheck(given, read.mapping !== given) || read.mapping.entries.hasContracts
    ? finishSteps(checked(given, read))
    : read;
}

export function* keepingContractInSteps(
  given: Mapping,
  steps: Steps<IndexedDocument>,
): Steps<IndexedDocument> {
  return yield* checked(given, yield* steps);
}

function* checked(given: Mapping, read: IndexedDocument): Steps<IndexedDocument> {
  const { mapping, source } = read;
  if (needsCheck(given, mapping !== given)) yield* findBreaches(given, source, refuse);
  // A dynamic template may have given a new field a contract.
  if (mapping.entries.size > given.entries.size && mapping.entries.hasContracts)
    yield* findBreaches(mapping, source, refuse);
  return read;
}

/** Makes a check of stored sources, which throws for one that breaks the contract that a change brings. */
export function comingContractCheck(mapping: Mapping, change: FieldChange): (source: JsonObject) => void {
  const rules = comingRules(mapping, change);
  // A single object's dotted keys count as its own, so the objects above must be read as a write reads them.
  const above = new Set(ancestorsOf(change.path));
  const tree = treeOf([...rules, ...rulesOf(mapping).filter(({ entry }) => above.has(entry.path))]);
  return (source) => {
    if (rules.length === 0) return;
    finishSteps(
      walk(tree, source, (rule, error) => {
        if (rules.includes(rule)) throw error();
      }),
    );
  };
}

function* walk(root: RuleNode, source: JsonObject, listener: BreachListener): Steps<void> {
  /** Each object that is still to be checked. Dotted keys may have split it into several pieces. */
  const pending: [RuleNode, readonly JsonObject[]][] = [[root, [source]]];
  for (const [position, [node, pieces]] of pending.entries()) {
    if (position % OBJECTS_PER_STEP === OBJECTS_PER_STEP - 1) yield;
    const members = membersOf(node, pieces);
    for (const [key, child] of node.children) {
      const member = members.get(key) ?? ABSENT;
      for (const rule of child.rules) {
        const breach = breachOf(rule, member);
        if (breach) listener(rule, () => errorFor(rule, breach));
      }
      if (child.children.size === 0) continue;
      const objects = objectsIn(member);
      const isOne = child.rules.some(({ list }) => list === false) && !member.values.some(isJsonArray);
      if (!isOne) for (const object of objects) pending.push([child, [object]]);
      else if (objects.length > 0) pending.push([child, objects]);
    }
  }
}

function membersOf({ children }: RuleNode, pieces: readonly JsonObject[]): Map<string, Member> {
  const members = new Map<string, Member>();
  for (const piece of pieces) {
    for (const key of Object.keys(piece)) {
      const dot = key.indexOf('.');
      const head = dot < 0 ? key : key.slice(0, dot);
      if (!children.has(head)) continue;
      const member = getOrCreate(members, head, (): Member => ({ values: [], dotted: [] }));
      if (dot < 0) member.values.push(piece[key] ?? null);
      else member.dotted.push([key.slice(dot + 1), piece[key] ?? null]);
    }
  }
  return members;
}

function objectsIn({ values, dotted }: Member): JsonObject[] {
  const written = values.flatMap(flatten).filter(isJsonObject);
  return dotted.length > 0 ? [...written, objectFrom(dotted)] : written;
}

type Breach = 'missing' | 'several' | 'lone' | 'uneven' | 'dotted';

function breachOf({ field, list, required }: Rule, member: Member): Breach | undefined {
  const isList = (value: JsonValue): boolean => isJsonArray(value) && !(field && isOneValue(field, value));
  const values = member.values.filter((value) => value !== null);
  if (list === false && (values.some(isList) || (field && values.length > 1))) return 'several';
  if (list && (member.dotted.length > 0 || !values.every(isList))) return 'lone';
  const hasGap = (value: JsonValue): boolean =>
    isJsonArray(value) && value.some((item) => item === null || isList(item));
  if (list && values.some(hasGap)) return 'uneven';
  if (!required) return undefined;
  // Sources come back as they were written, and generated types promise that the object holds its fields.
  if (!field && member.dotted.length > 0) return 'dotted';
  if (list) return values.length > 0 ? undefined : 'missing';
  const isThere = field
    ? values.some((value) => inputsOf(field, value).some((input) => isValueOf(field, input)))
    : objectsIn(member).length > 0;
  return isThere ? undefined : 'missing';
}

/** A null is none, even with `null_value`. Nor is a malformed value, or the empty text in a number field. */
function isValueOf(field: Field, input: JsonValue): boolean {
  const value = input === null ? undefined : readInput(field, input);
  return value !== undefined && !isFailure(value);
}

function errorFor({ entry: { path }, isImplied, task }: Rule, breach: Breach): KalendsError {
  if (isImplied) {
    return new KalendsError(
      'STRICT_MAPPING',
      `Field ${quote(path)} is not a list in the mapping, which is strict.`,
      {
        field: path,
        hint: 'Send one value. To take lists, map it with "list": true, or set "strict_lists" to false in the mapping.',
      },
    );
  }
  const owner = parentPath(path) === '' ? 'document' : quote(parentPath(path));
  const texts: Record<Breach, [problem: string, hint: string]> = {
    missing: [
      'is required, and has no valid value',
      `Give ${quote(lastKey(path))} a value in every ${owner}.`,
    ],
    several: ['is mapped with "list": false, so it cannot hold a list', 'Send one value.'],
    lone: ['is mapped with "list": true, so it cannot hold a lone value', 'Send a list, even of one.'],
    uneven: [
      'is mapped with "list": true, so its items cannot be null or lists',
      'Send a flat list of values.',
    ],
    dotted: [
      'is a required object, so its fields cannot be dotted keys',
      `Write them inside the object ${quote(lastKey(path))}.`,
    ],
  };
  const [problem, hint] = texts[breach];
  const field = task === undefined ? `Field ${quote(path)}` : `In its coming mapping, field ${quote(path)}`;
  return new KalendsError('INVALID_DOCUMENT', `${field} ${problem}.`, { field: path, hint });
}
