import {
  DeleteScriptDocument,
  GetScriptDocument,
  ListScriptsDocument,
  PutScriptDocument,
} from './generated/admin-operations.ts';
import type { PutScriptInput, StoredScriptFieldsFragment } from './generated/operations.ts';
import type { Send } from './transport.ts';

export type StoredScript = StoredScriptFieldsFragment;

export interface ScriptAdmin {
  /** Stores a script, which a write can then name: `script: { id, params }`. */
  putScript(script: PutScriptInput): Promise<StoredScript>;
  /** Null when no script has this id. */
  getScript(id: string): Promise<StoredScript | null>;
  /** Takes an id or a wildcard, and lists all when it is left out. */
  listScripts(pattern?: string): Promise<StoredScript[]>;
  /** Throws SCRIPT_NOT_FOUND if there is none. */
  deleteScript(id: string): Promise<void>;
}

export function scriptAdmin(send: Send): ScriptAdmin {
  return {
    putScript: async (input) => (await send(PutScriptDocument, { input })).putScript.script,
    getScript: async (id) => (await send(GetScriptDocument, { id })).script,
    listScripts: async (pattern) => (await send(ListScriptsDocument, { pattern })).scripts,
    async deleteScript(id) {
      await send(DeleteScriptDocument, { input: { id } });
    },
  };
}
