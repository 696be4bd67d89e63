import {
  deleteComponentTemplates,
  listComponentTemplates,
  putComponentTemplate,
} from '../../engine/catalog/component-templates.ts';
import type { ComponentTemplate } from '../../engine/catalog/catalog.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { toAlias } from './alias.ts';
import { DeleteTemplatePayloadRef, sharedFields, sharedInputs } from './templates.ts';

const ComponentTemplateRef = builder.objectRef<ComponentTemplate>('ComponentTemplate').implement({
  description: 'Mappings, settings and aliases that templates share, by naming it in `composedOf`.',
  fields: sharedFields,
});

const PutComponentTemplateInput = builder.inputType('PutComponentTemplateInput', {
  description: 'A component template.',
  fields: sharedInputs,
});

const DeleteComponentTemplateInput = builder.inputType('DeleteComponentTemplateInput', {
  description: 'Component templates to delete.',
  fields: (t) => ({ name: t.string({ required: true, description: 'A name or a wildcard.' }) }),
});

const ComponentTemplatePayloadRef = builder
  .objectRef<{ component: ComponentTemplate }>('ComponentTemplatePayload')
  .implement({
    description: 'The outcome of storing a component template.',
    fields: (t) => ({
      component: t.expose('component', { type: ComponentTemplateRef, description: 'As it is stored.' }),
    }),
  });

builder.queryField('componentTemplates', (t) =>
  t.field({
    type: [ComponentTemplateRef],
    description: 'Lists component templates, in order of name.',
    args: { pattern: t.arg.string({ description: 'A name or a wildcard. All by default.' }) },
    resolve: (_root, { pattern }, { requestContext }) =>
      listComponentTemplates(requestContext, [pattern ?? '*']),
  }),
);

builder.mutationFields((t) => ({
  putComponentTemplate: t.field({
    type: ComponentTemplatePayloadRef,
    description:
      'Stores a component template. It is refused if it would break a template that uses it, and does not change existing indexes.',
    args: {
      input: t.arg({ type: PutComponentTemplateInput, required: true, description: 'The component.' }),
    },
    resolve: async (_root, { input }, { requestContext }) => ({
      component: await putComponentTemplate(requestContext, {
        ...withoutNulls(input),
        aliases: input.aliases?.map(toAlias),
      }),
    }),
  }),
  deleteComponentTemplate: t.field({
    type: DeleteTemplatePayloadRef,
    description: 'Deletes component templates. If a template needs one of them, none is deleted.',
    args: {
      input: t.arg({ type: DeleteComponentTemplateInput, required: true, description: 'The components.' }),
    },
    resolve: async (_root, { input }, { requestContext }) => ({
      deleted: await deleteComponentTemplates(requestContext, [input.name]),
    }),
  }),
}));
