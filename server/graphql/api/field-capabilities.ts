import {
  type Capabilities,
  fieldCapabilities,
  type FieldCapabilities,
  type TypeCapabilities,
} from '../../engine/catalog/field-capabilities.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { QueryInput, toQuery } from './query.ts';
import { IGNORE_UNMAPPED } from './search-inputs.ts';

const TypeCapabilitiesRef = builder.objectRef<TypeCapabilities>('TypeCapabilities').implement({
  description: 'A field in the indexes where it has one type.',
  fields: (t) => ({
    type: t.exposeString('type', { description: 'As a mapping names it, or `unmapped`.' }),
    indexes: t.exposeStringList('indexes', { description: 'Those in which it has this type.' }),
    nonSearchableIndexes: t.exposeStringList('nonSearchableIndexes', {
      description: 'Those of them in which no query can match its values.',
    }),
    nonAggregatableIndexes: t.exposeStringList('nonAggregatableIndexes', {
      description: 'Those of them in which it has no values of its own to sort and aggregate by.',
    }),
    meta: t.expose('meta', {
      type: 'JSON',
      description: 'For each key of their `meta`, a list of its values.',
    }),
  }),
});

const FieldCapabilitiesRef = builder.objectRef<FieldCapabilities>('FieldCapabilities').implement({
  description: 'A field or an object, in all the indexes.',
  fields: (t) => ({
    path: t.exposeString('path', { description: 'Its dotted path.' }),
    isMetadata: t.exposeBoolean('isMetadata', {
      description: 'Whether every index has it, as it has `_id`.',
    }),
    types: t.expose('types', {
      type: [TypeCapabilitiesRef],
      description: 'More than one if the indexes disagree.',
    }),
  }),
});

const CapabilitiesRef = builder.objectRef<Capabilities>('Capabilities').implement({
  description: 'What searches can do with the fields of some indexes.',
  fields: (t) => ({
    indexes: t.exposeStringList('indexes', { description: 'The indexes that were looked at.' }),
    fields: t.expose('fields', {
      type: [FieldCapabilitiesRef],
      description: 'Those that were asked for and the objects around them, in order of path.',
    }),
  }),
});

builder.queryField('fieldCapabilities', (t) =>
  t.field({
    type: CapabilitiesRef,
    description: 'The types and uses of fields across indexes, with their conflicts.',
    args: {
      index: t.arg.stringList({ required: true, description: 'Names, aliases and wildcards.' }),
      fields: t.arg.stringList({ description: 'Paths and wildcards. All by default.' }),
      includeUnmapped: t.arg.boolean({ description: 'Also list the indexes that lack a field.' }),
      indexFilter: t.arg({
        type: QueryInput,
        description: 'Leave out the indexes in which nothing matches.',
      }),
      ignoreUnavailable: t.arg.boolean({ description: 'Pass over a named index that does not exist.' }),
      ignoreUnmapped: t.arg.boolean({ description: `For \`indexFilter\`. ${IGNORE_UNMAPPED}` }),
    },
    resolve: (_root, args, { requestContext, request: { signal } }) => {
      const { fields = ['*'], indexFilter, ...request } = withoutNulls(args);
      const filter = indexFilter && toQuery(indexFilter);
      return fieldCapabilities(requestContext, {
        ...request,
        fields,
        indexFilter: filter,
        strict: true,
        signal,
      });
    },
  }),
);
