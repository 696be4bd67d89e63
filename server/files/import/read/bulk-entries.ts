import { attempt, isFailure, type KalendsError } from '../../../common/errors.ts';
import { parseJson } from '../../../json/parse.ts';
import { isJsonObject, type JsonValue } from '../../../json/value.ts';
import { type Action, ACTIONS, readAction } from '../../../rest/documents/bulk-body.ts';
import { readUpdate } from '../../../rest/documents/operations.ts';
import {
  type Convert,
  type Entry,
  type MakeOperation,
  type Note,
  type RawRow,
  unreadable,
} from '../entry.ts';
import type { ImportOptions } from '../../options.ts';
import { asDocument, idOf, idScope } from './documents.ts';

/** Whether a file's first line is an action, and not a document with a field named `index`. */
export function isAction(value: JsonValue | KalendsError): boolean {
  const [first, ...others] = !isFailure(value) && isJsonObject(value) ? Object.entries(value) : [];
  if (!first || others.length > 0 || !ACTIONS.includes(first[0]) || !isJsonObject(first[1])) return false;
  const keys = Object.keys(first[1]);
  return keys.length === 0 || keys.some((key) => key.startsWith('_') || key === 'routing');
}

/** Stands for the index of an action that names none. No index has this name. */
const UNNAMED = '_unnamed';

/** Every action goes to the one index of the import, whichever it names. */
export async function* bulkEntries(
  pieces: AsyncIterable<RawRow>,
  options: ImportOptions,
  note: Note,
): AsyncGenerator<Entry> {
  const { index, id } = options;
  const scoped = idScope(options, note);
  let waiting: (RawRow & { readonly action: Action }) | undefined;
  for await (const piece of pieces) {
    if (waiting) {
      const { action, line, text } = waiting;
      const operation = attempt(() => withBody(action, parseJson(piece.text), id));
      yield { line: isFailure(operation) ? piece.line : line, text: `${text}\n${piece.text}`, operation };
      waiting = undefined;
      continue;
    }
    const written = attempt(() => readAction(parseJson(piece.text), { index: UNNAMED }));
    // After a malformed action, documents cannot be told from actions.
    if (isFailure(written))
      throw unreadable(`Line ${piece.line} is not a bulk action. ${written.message}`, written.details.hint);
    const named = written.target.index === UNNAMED ? undefined : written.target.index;
    if ((named ?? index) !== index) note(`The file's actions name other indexes. All go to "${index}".`);
    const action = written.id === undefined ? written : { ...written, id: scoped(written.id, named) };
    if (action.name !== 'delete') waiting = { ...piece, action };
    else yield { ...piece, operation: () => ({ delete: { ...conditionsOf(action.target), id: action.id } }) };
  }
  if (waiting) yield { ...waiting, operation: unreadable("The file ends before this action's document.") };
}

function withBody(action: Action, body: JsonValue, idField: string | undefined): MakeOperation {
  if (action.name === 'update') return update(action.id, action.target, body);
  const document = asDocument(body);
  const input = {
    ...conditionsOf(action.target),
    id: idField === undefined ? action.id : idOf(document, idField),
    script: 'script' in action ? action.script : undefined,
    createOnly: action.name === 'create',
  };
  return (convert) => ({ index: { ...input, document: convert(document) } });
}

function update(id: string, target: Action['target'], body: JsonValue): MakeOperation {
  const { operation } = readUpdate(body, { ...target, id }, undefined);
  if (operation.action !== 'update') throw new TypeError('An update was read as another action.');
  const { doc, upsert, script, scriptedUpsert, docAsUpsert, detectNoop } = operation;
  const input = { ...conditionsOf(operation), id, script, scriptedUpsert, docAsUpsert, detectNoop };
  const converted = (part: JsonValue | undefined, convert: Convert): object | undefined =>
    part === undefined ? undefined : convert(asDocument(part));
  return (convert) => ({
    update: { ...input, doc: converted(doc, convert), upsert: converted(upsert, convert) },
  });
}

const VERSION_TYPES = { internal: 'INTERNAL', external: 'EXTERNAL', external_gte: 'EXTERNAL_GTE' } as const;

type Conditions = Pick<Action['target'], 'routing' | 'version' | 'ifSeqNo' | 'ifPrimaryTerm'> & {
  readonly versionType?: (typeof VERSION_TYPES)[keyof typeof VERSION_TYPES];
};

function conditionsOf({
  routing,
  version,
  versionType,
  ifSeqNo,
  ifPrimaryTerm,
}: Action['target']): Conditions {
  return {
    routing,
    versionType: versionType && VERSION_TYPES[versionType],
    ifPrimaryTerm,
    // The SDK refuses a condition that is undefined.
    ...(version !== undefined && { version }),
    ...(ifSeqNo !== undefined && { ifSeqNo }),
  };
}
