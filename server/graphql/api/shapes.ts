import { listShapes, type Shape, type ShapeField } from '../../engine/catalog/shape.ts';
import { enumValues } from '../arguments.ts';
import { builder } from '../builder.ts';

const FieldUseEnum = builder.enumType('FieldUse', {
  description: 'Something that a search can do with a field.',
  values: enumValues({
    equality: 'Match its values or its words.',
    ranges: 'Match it by range.',
    aggregation: 'Sort and aggregate by it.',
    existence: 'Ask whether it has a value.',
  }),
});

const ShapeFieldRef = builder.objectRef<ShapeField>('ShapeField').implement({
  description: 'A field or an object in a shape.',
  fields: (t) => ({
    path: t.exposeString('path', { description: 'Its dotted path.' }),
    type: t.exposeString('type', { description: 'Its type, as a mapping names it.' }),
    isList: t.exposeBoolean('isList', {
      description: 'Whether it is a list: as its mapping says, or else because a document has had one here.',
    }),
    isAlwaysList: t.exposeBoolean('isAlwaysList', {
      description: 'Whether every source that has it has a list here, and never a lone value.',
    }),
    isRequired: t.exposeBoolean('isRequired', {
      description: 'Whether every document, or every object around it, is sure to have it.',
    }),
    isMultiField: t.exposeBoolean('isMultiField', {
      description: 'Whether it is a multi-field, which searches know and documents do not hold.',
    }),
    isAlias: t.exposeBoolean('isAlias', {
      description:
        'Whether it is another name for a field, whose type it has here. Documents do not hold it.',
    }),
    uses: t.expose('uses', { type: [FieldUseEnum], description: 'What every index can do with it.' }),
  }),
});

const ShapeRef = builder.objectRef<Shape>('Shape').implement({
  description: 'The fields of an index, or those on whose type the indexes of an alias agree.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'Its typed schema is at `/graphql/<name>`.' }),
    fields: t.expose('fields', {
      type: [ShapeFieldRef],
      description: 'In the order in which they were mapped.',
    }),
  }),
});

builder.queryField('shapes', (t) =>
  t.field({
    type: [ShapeRef],
    description: 'One for each index and alias, by name. `kalends generate` makes types from them.',
    resolve: (_root, _args, { requestContext }) => listShapes(requestContext),
  }),
);
