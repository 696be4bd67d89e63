import { enumValues } from '../arguments.ts';
import { builder } from '../builder.ts';

export const SortDirectionEnum = builder.enumType('SortDirection', {
  description: 'The direction of a sort.',
  values: enumValues({ asc: 'Lowest first.', desc: 'Highest first.' }),
});
