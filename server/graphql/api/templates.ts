import type { FieldMap, ObjectRef } from '@pothos/core';
import type { ComponentTemplate, Template } from '../../engine/catalog/catalog.ts';
import { priorityOf } from '../../engine/catalog/template.ts';
import {
  deleteTemplates,
  listTemplates,
  putTemplate,
  type TemplateRequest,
} from '../../engine/catalog/templates.ts';
import { withoutNulls } from '../arguments.ts';
import { builder, type InputFields, type SchemaTypes } from '../builder.ts';
import { AliasInput, AliasRef, toAlias } from './alias.ts';
import { MAPPINGS, SETTINGS, TYPE } from './indexes.ts';

const PATTERNS = 'It applies to new indexes whose names match one of these, such as `logs-*`.';
const ORDER =
  'For a legacy template, which has no priority. All those that match apply, and a higher order overrides a lower.';
const PRIORITY =
  'Of the composable templates that match, only that with the highest priority applies, and then no legacy one does.';
const COMPOSED_OF =
  'The names of its component templates. A later one overrides an earlier, and the template itself overrides all.';
const OPTIONAL = 'Those of `composedOf` that need not exist.';
const AUTO_CREATE =
  'Whether a write creates a missing index, whatever the server setting `autoCreateIndex` says.';
const OWN_USE = 'For your own use.';
const ALIASES = 'The aliases that new indexes get.';

type Types = PothosSchemaTypes.ExtendDefaultTypes<SchemaTypes>;

/** What templates and component templates have in common. */
export const sharedFields = (
  t: PothosSchemaTypes.ObjectFieldBuilder<Types, ComponentTemplate>,
): FieldMap => ({
  name: t.exposeString('name', { description: 'Its name.' }),
  version: t.exposeInt('version', { nullable: true, description: `${OWN_USE} Null when none was given.` }),
  meta: t.field({
    type: 'JSON',
    nullable: true,
    description: `${OWN_USE} Null when none was given.`,
    resolve: ({ meta }) => meta,
  }),
  mappings: t.field({
    type: 'JSON',
    description: 'As they were given.',
    resolve: ({ mappings }) => mappings,
  }),
  settings: t.field({
    type: 'JSON',
    description: 'Those that were given, under their dotted names.',
    resolve: ({ settings }) => settings,
  }),
  aliases: t.expose('aliases', { type: [AliasRef], description: ALIASES }),
});

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- Pothos infers the shape from it.
export const sharedInputs = (t: InputFields) => ({
  name: t.string({ required: true, description: 'One of this name is replaced.' }),
  version: t.int({ description: OWN_USE }),
  meta: t.field({ type: 'JSON', description: `An object. ${OWN_USE}` }),
  mappings: t.field({ type: 'JSON', description: MAPPINGS }),
  settings: t.field({ type: 'JSON', description: SETTINGS }),
  aliases: t.field({ type: [AliasInput], description: ALIASES }),
  createOnly: t.boolean({ description: 'Fail if there is one of this name.' }),
});

const TemplateRef = builder.objectRef<Template>('Template').implement({
  description: 'Mappings, settings and aliases for indexes that do not exist yet.',
  fields: (t) => ({
    patterns: t.exposeStringList('patterns', { description: PATTERNS }),
    priority: t.int({
      nullable: true,
      description: `${PRIORITY} Null for a legacy template.`,
      resolve: (template) => template.composition && priorityOf(template),
    }),
    composedOf: t.stringList({
      description: COMPOSED_OF,
      resolve: ({ composition }) => composition?.composedOf ?? [],
    }),
    optionalComponents: t.stringList({
      description: OPTIONAL,
      resolve: ({ composition }) => composition?.optionalComponents ?? [],
    }),
    allowAutoCreate: t.boolean({
      nullable: true,
      description: `${AUTO_CREATE} Null when that setting decides.`,
      resolve: ({ composition }) => composition?.allowAutoCreate,
    }),
    order: t.exposeInt('order', { description: ORDER }),
    type: t.exposeString('type', { nullable: true, description: `${TYPE} Null when none was given.` }),
  }),
});
builder.objectFields(TemplateRef as ObjectRef<Types, ComponentTemplate>, sharedFields);

export const PutTemplateInput = builder.inputType('PutTemplateInput', {
  description:
    'An index template. It is composable if it has `priority`, components or `allowAutoCreate`, and otherwise legacy.',
  fields: (t) => ({
    ...sharedInputs(t),
    patterns: t.stringList({ required: true, description: PATTERNS }),
    priority: t.int({
      description: `${PRIORITY} Two whose patterns overlap cannot have the same. 0 by default.`,
    }),
    composedOf: t.stringList({ description: COMPOSED_OF }),
    optionalComponents: t.stringList({ description: OPTIONAL }),
    allowAutoCreate: t.boolean({ description: AUTO_CREATE }),
    order: t.int({ description: `${ORDER} 0 by default.` }),
    type: t.string({ description: TYPE }),
  }),
});

export const toTemplateRequest = (input: typeof PutTemplateInput.$inferInput): TemplateRequest => ({
  ...withoutNulls(input),
  aliases: input.aliases?.map(toAlias),
});

const DeleteTemplateInput = builder.inputType('DeleteTemplateInput', {
  description: 'Templates to delete.',
  fields: (t) => ({ name: t.string({ required: true, description: 'A name or a wildcard.' }) }),
});

const TemplatePayloadRef = builder.objectRef<{ template: Template }>('TemplatePayload').implement({
  description: 'The outcome of storing a template.',
  fields: (t) => ({ template: t.expose('template', { type: TemplateRef, description: 'As it is stored.' }) }),
});

export const DeleteTemplatePayloadRef = builder
  .objectRef<{ deleted: readonly string[] }>('DeleteTemplatePayload')
  .implement({
    description: 'The outcome of deleting templates.',
    fields: (t) => ({ deleted: t.exposeStringList('deleted', { description: 'Their names.' }) }),
  });

builder.queryField('templates', (t) =>
  t.field({
    type: [TemplateRef],
    description: 'Lists index templates, in order of name.',
    args: { pattern: t.arg.string({ description: 'A name or a wildcard. All by default.' }) },
    resolve: (_root, { pattern }, { requestContext }) => listTemplates(requestContext, [pattern ?? '*']),
  }),
);

builder.mutationFields((t) => ({
  putTemplate: t.field({
    type: TemplatePayloadRef,
    description: 'Stores an index template. It is checked now, and does not change existing indexes.',
    args: { input: t.arg({ type: PutTemplateInput, required: true, description: 'The template.' }) },
    resolve: async (_root, { input }, { requestContext }) => ({
      template: await putTemplate(requestContext, toTemplateRequest(input)),
    }),
  }),
  deleteTemplate: t.field({
    type: DeleteTemplatePayloadRef,
    description: 'Deletes index templates. Existing indexes keep what they got from them.',
    args: { input: t.arg({ type: DeleteTemplateInput, required: true, description: 'The templates.' }) },
    resolve: async (_root, { input }, { requestContext }) => ({
      deleted: await deleteTemplates(requestContext, [input.name]),
    }),
  }),
}));
