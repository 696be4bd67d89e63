import type { TypeDescriptor } from './descriptor.ts';

/** Its fields inherit `_index` and `_weight`. A list of objects is flattened: each field gets all their values. */
export const object: TypeDescriptor = {
  traits: ['isObject'],
  valueKind: 'object',
  parameters: ['dynamic', 'enabled', 'list', 'required', 'synthetic_source_keep', '_index', '_weight'],
};
