import { attempt, isFailure, orThrow } from '../../../common/errors.ts';
import { isJsonObject, type JsonValue } from '../../../json/value.ts';
import { type Action, ACTIONS, readAction } from '../../../rest/documents/bulk-body.ts';
import { readUpdate } from '../../../rest/documents/operations.ts';
import { type Context, type Entry, type MakeOperation, type RawRow, unreadable } from '../entry.ts';
import { asDocument, idOf, idScope, type ParsedRow } from './documents.ts';

/** Stands for the index of an action that names none. No index has this name. */
const UNNAMED = '_unnamed';
const VERSION_TYPES = { internal: 'INTERNAL', external: 'EXTERNAL', external_gte: 'EXTERNAL_GTE' } as const;

/** Whether a file's first line is an action, and not a document with a field named `index`. */
export function isAction(value: ParsedRow['value'] | undefined): boolean {
  const [first, ...others] = !isFailure(value) && isJsonObject(value) ? Object.entries(value) : [];
  if (!first || others.length > 0 || !ACTIONS.includes(first[0]) || !isJsonObject(first[1])) return false;
  const keys = Object.keys(first[1]);
  return keys.length === 0 || keys.some((key) => key.startsWith('_') || key === 'routing');
}

/** Every action goes to the one index of the import, whichever it names. */
export async function* bulkEntries(rows: AsyncIterable<ParsedRow>, context: Context): AsyncGenerator<Entry> {
  const { index, note } = context;
  const scoped = idScope(context);
  let waiting: (RawRow & { readonly action: Action }) | undefined;
  for await (const { line, text, value } of rows) {
    if (waiting) {
      const { action } = waiting;
      const operation = attempt(() => withBody(action, orThrow(value), context.id));
      yield { line: isFailure(operation) ? line : waiting.line, text: `${waiting.text}\n${text}`, operation };
      waiting = undefined;
      continue;
    }
    const written = attempt(() => readAction(orThrow(value), { index: UNNAMED }));
    // After a malformed action, documents cannot be told from actions.
    if (isFailure(written))
      throw unreadable(`Line ${line} is not a bulk action. ${written.message}`, written.details.hint);
    const named = written.target.index === UNNAMED ? undefined : written.target.index;
    if ((named ?? index) !== index) note(`The file's actions name other indexes. All go to "${index}".`);
    const action = written.id === undefined ? written : { ...written, id: scoped(written.id, named) };
    if (action.name !== 'delete') waiting = { line, text, action };
    else
      yield { line, text, operation: () => ({ delete: { ...conditionsOf(action.target), id: action.id } }) };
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
  const { script, scriptedUpsert, docAsUpsert, detectNoop } = operation;
  const input = { ...conditionsOf(operation), id, script, scriptedUpsert, docAsUpsert, detectNoop };
  const [doc, upsert] = [operation.doc, operation.upsert].map((part) =>
    part === undefined ? part : asDocument(part),
  );
  return (convert) => ({ update: { ...input, doc: doc && convert(doc), upsert: upsert && convert(upsert) } });
}

/** The SDK refuses a condition that is undefined, so those are left out. */
function conditionsOf({ routing, version, versionType, ifSeqNo, ifPrimaryTerm }: Action['target']): object {
  const named = {
    routing,
    version,
    versionType: versionType && VERSION_TYPES[versionType],
    ifSeqNo,
    ifPrimaryTerm,
  };
  return Object.fromEntries(Object.entries(named).filter(([, value]) => value !== undefined));
}
