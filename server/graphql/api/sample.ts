import type { SampleChange } from '../../engine/writes/sample.ts';
import { builder } from '../builder.ts';
import { WriteResultEnum } from './writes.ts';

export const SampleChangeRef = builder.objectRef<SampleChange>('SampleChange').implement({
  description: 'One change that a dry run would have made.',
  fields: (t) => ({
    index: t.exposeString('index', { description: 'The index that would be written to.' }),
    id: t.exposeID('id', { description: 'The id of the document.' }),
    result: t.expose('result', { type: WriteResultEnum, description: 'CREATED, UPDATED or DELETED.' }),
    before: t.field({
      type: 'JSON',
      nullable: true,
      description: 'The source that would be replaced. Null for a new document, or if `_source` is disabled.',
      resolve: ({ before }) => before,
    }),
    after: t.field({
      type: 'JSON',
      nullable: true,
      description: 'The source that would be stored. Null for a delete, or if `_source` is disabled.',
      resolve: ({ after }) => after,
    }),
  }),
});
