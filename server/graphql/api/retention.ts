import { previewRetention, type RetentionPreview } from '../../engine/retention/preview.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';

const RetentionPreviewRef = builder.objectRef<RetentionPreview>('RetentionPreview').implement({
  description: 'What a retention would do to an index now.',
  fields: (t) => ({
    index: t.exposeString('index', { description: "The index's own name." }),
    retention: t.exposeString('retention', { description: 'The period that was tried.' }),
    field: t.exposeString('field', { description: 'The date that it goes by.' }),
    cutoff: t.expose('cutoff', {
      type: 'DateTime',
      description: 'A document is removed if all its dates in `field` lie before this.',
    }),
    expiredCount: t.expose('expiredCount', { type: 'Long', description: 'The documents that would go.' }),
    keptCount: t.expose('keptCount', { type: 'Long', description: 'The documents that would stay.' }),
    undatedCount: t.expose('undatedCount', {
      type: 'Long',
      description: 'Those that stay because they have no date.',
    }),
  }),
});

builder.queryField('previewRetention', (t) =>
  t.field({
    type: RetentionPreviewRef,
    description:
      'A dry run of the index setting `retention`, which `updateIndexSettings` sets. It removes nothing, and counts only what the API key may see.',
    args: {
      index: t.arg.string({ required: true, description: 'An index, or an alias of one.' }),
      retention: t.arg.string({ description: "A period such as `30d`. By default the index's own." }),
      field: t.arg.string({
        description: 'The date to go by. By default the setting `retention_field`, or else the main date.',
      }),
    },
    resolve: (_root, args, { requestContext }) => previewRetention(requestContext, withoutNulls(args)),
  }),
);
