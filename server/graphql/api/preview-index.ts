import { effectiveSettings } from '../../engine/catalog/index-settings.ts';
import { type IndexPreview, previewIndex } from '../../engine/catalog/preview-index.ts';
import { renderForCopy } from '../../mapping/render.ts';
import { builder } from '../builder.ts';
import { AliasRef } from './alias.ts';
import { PutTemplateInput, toTemplateRequest } from './templates.ts';

const IndexPreviewRef = builder.objectRef<IndexPreview>('IndexPreview').implement({
  description: 'What a new index would get from templates.',
  fields: (t) => ({
    templates: t.stringList({
      description: 'The templates that apply, in order. A later one overrides an earlier.',
      resolve: ({ templates }) => templates.map(({ name }) => name),
    }),
    overlapping: t.stringList({
      description: 'The templates that match the name too, and give way to a composable one.',
      resolve: ({ overlapping }) => overlapping.map(({ name }) => name),
    }),
    mappings: t.field({
      type: 'JSON',
      description: "In Elasticsearch's mapping syntax.",
      resolve: ({ index }) => renderForCopy(index.mapping),
    }),
    settings: t.field({
      type: 'JSON',
      description: 'Every setting under its dotted name, defaults included.',
      resolve: ({ index }) => effectiveSettings(index.settings),
    }),
    aliases: t.field({
      type: [AliasRef],
      description: 'Its other names.',
      resolve: ({ index }) => index.aliases.map((alias) => ({ ...alias, index: index.name })),
    }),
  }),
});

builder.queryField('previewIndex', (t) =>
  t.field({
    type: IndexPreviewRef,
    description: 'Shows what a new index would get from templates, and creates nothing.',
    args: {
      name: t.arg.string({
        required: true,
        description: 'Its name. An index that has it now plays no part.',
      }),
      template: t.arg({ type: PutTemplateInput, description: 'A template to try, as if it were stored.' }),
    },
    resolve: (_root, { name, template }, { requestContext }) =>
      previewIndex(requestContext, name, template ? toTemplateRequest(template) : undefined),
  }),
);
