import type { StoredScript } from '../../engine/catalog/catalog.ts';
import { type Script, SCRIPT_LANGUAGE } from '../../engine/scripts/script.ts';
import { deleteScript, findScript, listScripts, putScript } from '../../engine/scripts/stored.ts';
import { enumValues, withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';

const LANG = `Only \`${SCRIPT_LANGUAGE}\`, which is the default.`;

export const ScriptInput = builder.inputType('ScriptInput', {
  description: 'A Painless script: its `source`, or the `id` of a stored one.',
  fields: (t) => ({
    source: t.string({ description: 'Such as `ctx._source.likes += params.count`.' }),
    id: t.id({ description: 'The id of a stored script, in the place of `source`.' }),
    params: t.field({ type: 'JSON', description: 'An object, which the script reads as `params`.' }),
    lang: t.string({ description: LANG }),
  }),
});

export function toScript(input: typeof ScriptInput.$inferInput | null | undefined): Script | undefined {
  return input ? withoutNulls(input) : undefined;
}

const ScriptContextEnum = builder.enumType('ScriptContext', {
  description: 'Where a script runs, which decides the variables that it has.',
  values: enumValues({
    update: 'In an update, an update by query or a reindex, with `ctx` and `params`.',
    index: 'On a document that is being indexed, with `_doc`, `_old_doc` and `params`.',
    filter: 'In a `script` query or a `termsSet`, with `doc` and `params`.',
    score: 'In a score, a sort or a script field, with `doc`, `_score` and `params`.',
    aggs: 'On each value that an aggregation reads, with `_value`, `doc`, `_score` and `params`.',
  }),
});

const StoredScriptRef = builder.objectRef<StoredScript>('StoredScript').implement({
  description: 'A script that requests can name by its id.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'Its id.' }),
    source: t.exposeString('source', { description: 'As it was given.' }),
    lang: t.string({ description: `Always \`${SCRIPT_LANGUAGE}\`.`, resolve: () => SCRIPT_LANGUAGE }),
  }),
});

const PutScriptInput = builder.inputType('PutScriptInput', {
  description: 'A script to store.',
  fields: (t) => ({
    id: t.id({ required: true, description: 'Up to 255 bytes. A script with this id is replaced.' }),
    source: t.string({ required: true, description: 'The Painless text.' }),
    lang: t.string({ description: LANG }),
    context: t.field({
      type: ScriptContextEnum,
      description: 'Also check its names and types for this use. By default only its syntax is checked.',
    }),
  }),
});

const DeleteScriptInput = builder.inputType('DeleteScriptInput', {
  description: 'A stored script to delete.',
  fields: (t) => ({ id: t.id({ required: true, description: 'Its id.' }) }),
});

const PutScriptPayloadRef = builder.objectRef<{ script: StoredScript }>('PutScriptPayload').implement({
  description: 'The outcome of storing a script.',
  fields: (t) => ({ script: t.expose('script', { type: StoredScriptRef, description: 'As it is stored.' }) }),
});

const DeleteScriptPayloadRef = builder.objectRef<{ id: string }>('DeleteScriptPayload').implement({
  description: 'The outcome of deleting a stored script.',
  fields: (t) => ({ id: t.exposeID('id', { description: 'The id that it had.' }) }),
});

builder.queryFields((t) => ({
  script: t.field({
    type: StoredScriptRef,
    nullable: true,
    description: 'Reads a stored script. Null when none has this id.',
    args: { id: t.arg.id({ required: true, description: 'Its id.' }) },
    resolve: (_root, { id }, { requestContext }) => findScript(requestContext, id),
  }),
  scripts: t.field({
    type: [StoredScriptRef],
    description: 'Lists stored scripts, in order of id.',
    args: { pattern: t.arg.string({ description: 'An id or a wildcard. All by default.' }) },
    resolve: (_root, { pattern }, { requestContext }) => listScripts(requestContext, pattern ?? '*'),
  }),
}));

builder.mutationFields((t) => ({
  putScript: t.field({
    type: PutScriptPayloadRef,
    description: 'Stores a script. Requests and tasks that have begun keep the text that they began with.',
    args: { input: t.arg({ type: PutScriptInput, required: true, description: 'The script.' }) },
    resolve: async (_root, { input }, { requestContext }) => ({
      script: await putScript(requestContext, withoutNulls(input)),
    }),
  }),
  deleteScript: t.field({
    type: DeleteScriptPayloadRef,
    description: 'Deletes a stored script. Fails with SCRIPT_NOT_FOUND if there is none.',
    args: { input: t.arg({ type: DeleteScriptInput, required: true, description: 'The script.' }) },
    resolve: async (_root, { input: { id } }, { requestContext }) => {
      await deleteScript(requestContext, id);
      return { id };
    },
  }),
}));
