// The calls that manage indexes, keys, tasks and followers. Few pages make any, so client.ts imports this file only at
// the first of them, and a bundler gives it a chunk of its own.
import { byQuery, type ByQuery, reindex, type ReindexOptions } from './by-query.ts';
import { type CatalogAdmin, catalogAdmin, type IndexAdmin, indexAdmin } from './catalog.ts';
import { checks, type Checks } from './check.ts';
import { capabilityReads, type CapabilityReads } from './field-capabilities.ts';
import { fieldChanges, type FieldChanges } from './fields.ts';
import { followers, type Followers } from './followers.ts';
import { CLIENT_ADMIN_CALLS, INDEX_ADMIN_CALLS, TASK_CALLS } from './generated/admin-signatures.ts';
import { type KeyAdmin, keyAdmin } from './keys.ts';
import { checked } from './options.ts';
import { type ScriptAdmin, scriptAdmin } from './scripts.ts';
import { searchControl, type SearchControl } from './search-control.ts';
import type { Task } from './task.ts';
import { tasks, type Tasks } from './tasks.ts';
import { termVectorReads, type TermVectorReads, textCalls, type TextCalls } from './text.ts';
import type { Send } from './transport.ts';

export interface ClientAdminCalls
  extends CatalogAdmin, Checks, TextCalls, SearchControl, ScriptAdmin, KeyAdmin {
  /** Copies documents to another index, and waits for the task. One that fails is returned, not thrown. */
  reindex(options: ReindexOptions): Promise<Task>;
}

export interface IndexAdminCalls<Source>
  extends ByQuery, CapabilityReads, FieldChanges, TextCalls, TermVectorReads<Source>, IndexAdmin {}

export const clientCalls = (send: Send): ClientAdminCalls =>
  checked<ClientAdminCalls>(CLIENT_ADMIN_CALLS, {
    ...catalogAdmin(send),
    ...checks(send),
    ...searchControl(send),
    ...scriptAdmin(send),
    ...keyAdmin(send),
    ...textCalls(send),
    reindex: (options) => reindex(send, options),
  });

export const indexCalls = (send: Send, name: string): IndexAdminCalls<unknown> =>
  checked(INDEX_ADMIN_CALLS, {
    ...byQuery(send, name),
    ...capabilityReads(send, name),
    ...fieldChanges(send, name),
    ...textCalls(send, name),
    ...termVectorReads(send, name),
    ...indexAdmin(send, name),
  });

export const taskCalls = (send: Send): Tasks => checked(TASK_CALLS, tasks(send));

export const followerCalls = (send: Send): Followers => followers(send);
