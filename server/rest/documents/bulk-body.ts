import { isFailure, KalendsError } from '../../common/errors.ts';
import type { Limits } from '../../common/limits.ts';
import type { Script } from '../../engine/scripts/script.ts';
import type { WriteOperation, WriteTarget } from '../../engine/writes/operation.ts';
import { checkOperationCount } from '../../engine/writes/prepare.ts';
import { JsonReader } from '../../json/reader.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import type { JsonValue } from '../../json/value.ts';
import { type Body, type Line, onLine } from '../body.ts';
import { Members } from '../members.ts';
import { readText } from '../params.ts';
import { readScript } from '../scripts/read-script.ts';
import { readSourceFilter } from '../source-params.ts';
import { refusePipeline } from './ingest.ts';
import {
  CONDITION_KEYS,
  isCreate,
  parseDocument,
  readConditions,
  readUpdate,
  type RestWrite,
} from './operations.ts';

export const ACTIONS = ['index', 'create', 'update', 'delete'];
const ACTION_KEYS = [
  '_index',
  '_type',
  '_id',
  ...CONDITION_KEYS,
  'op_type',
  'retry_on_conflict',
  '_source',
  'pipeline',
];
/** These may not be null. `_id`, `routing` and `pipeline` may, since shippers send null where there is none. */
const SAFEGUARDS = ['_index', 'version', 'version_type', 'if_seq_no', 'if_primary_term', 'op_type', 'script'];

/** What the URL says for every action. */
export interface BulkDefaults extends Pick<WriteTarget, 'index' | 'type' | 'routing'> {
  readonly source?: SourceFilter;
}

export interface BulkEntry extends RestWrite {
  /** The key of its item in the reply. */
  readonly name: string;
  /** Set when its document is not JSON, which fails it alone. */
  readonly refusal?: KalendsError;
}

export type Action = { readonly target: WriteTarget; readonly source?: SourceFilter } & (
  | { readonly name: 'index' | 'create'; readonly id?: string; readonly script?: Script }
  | { readonly name: 'update' | 'delete'; readonly id: string }
);

/** Reads the whole body before anything is written: after a malformed action, no later line can be trusted. */
export async function readBulk(body: Body, defaults: BulkDefaults, limits: Limits): Promise<BulkEntry[]> {
  const entries: BulkEntry[] = [];
  let waiting: { action: Action; number: number } | undefined;
  for await (const line of body.lines()) {
    if (line.isBlank) continue;
    if (waiting) {
      entries.push(complete(waiting.action, line));
      waiting = undefined;
      continue;
    }
    checkOperationCount(entries.length + 1, limits);
    const json = line.json();
    const action = onLine(line.number, () => readAction(json, defaults));
    if (action.name !== 'delete') waiting = { action, number: line.number };
    else entries.push({ name: 'delete', operation: { action: 'delete', id: action.id, ...action.target } });
  }
  if (!waiting) return entries;
  throw new KalendsError(
    'INVALID_ARGUMENT',
    `Line ${waiting.number}: the body ends before this action's document.`,
    {
      hint: 'Put the document on the next line.',
    },
  );
}

export function readAction(json: JsonValue, defaults: BulkDefaults): Action {
  const line = new JsonReader(json, 'action', 'INVALID_ARGUMENT');
  const [name, reader] = actionIn(line);
  const meta = new Members(
    reader,
    name === 'index' || name === 'create' ? [...ACTION_KEYS, 'script'] : ACTION_KEYS,
  );
  meta.refuseNull(SAFEGUARDS);
  refusePipeline(meta.get('pipeline'));
  meta.get('retry_on_conflict')?.integer(0);
  // Here and below, no object starts with a spread: V8 takes several times as long to extend such a copy.
  const { routing = defaults.routing, ...conditions } = readConditions((key) => meta.get(key));
  const target = {
    index: meta.text('_index') ?? defaults.index ?? readText(meta.required('_index')),
    type: meta.text('_type') ?? defaults.type,
    routing,
    ...conditions,
  };
  if (name === 'update' || name === 'delete') {
    const source = meta.read('_source', readSourceFilter) ?? defaults.source;
    return { name, target, id: readText(meta.required('_id')), source };
  }
  const creates = isCreate(meta.get('op_type')) || name === 'create';
  return {
    name: creates ? 'create' : 'index',
    target,
    id: meta.text('_id'),
    script: meta.read('script', readScript),
  };
}

/**
 * Elasticsearch reads only the first member of the line, and shippers keep notes of their own after it, such as a count
 * of attempts. A second action or a misplaced option is no such note.
 */
function actionIn(line: JsonReader): [string, JsonReader] {
  const [first, ...others] = line.members();
  if (first && !ACTIONS.includes(first[0])) line.members(ACTIONS);
  if (!first || others.some(([key]) => ACTIONS.includes(key)))
    throw line.mustBe(`an object with one of the keys ${ACTIONS.join(', ')}`);
  const misplaced = others.find(([key]) => ACTION_KEYS.includes(key) || key === 'script');
  if (misplaced) throw misplaced[1].error('stands beside the action', `Move it into "${first[0]}".`);
  return first;
}

function complete(action: Action, line: Line): BulkEntry {
  const { name, target, id } = action;
  if (action.name === 'update') {
    const json = line.json();
    return {
      name,
      ...onLine(line.number, () => readUpdate(json, { id: action.id, ...target }, action.source)),
    };
  }
  const parsed = parseDocument(line);
  const script = 'script' in action ? action.script : undefined;
  const indexing = (document: JsonValue): WriteOperation => ({
    action: 'index',
    id,
    document,
    script,
    createOnly: name === 'create',
    ...target,
  });
  if (!isFailure(parsed)) return { name, operation: indexing(parsed) };
  // A broken last line with no ending means that the body was cut off, and more than this may be lost.
  if (!line.isEnded) throw parsed;
  return { name, operation: indexing(null), refusal: parsed };
}
