import type { IndexDefinition } from './catalog.ts';

/** Stands for whatever type the index has. */
export const DEFAULT_TYPE = '_doc';

export const typeOf = (index: Pick<IndexDefinition, 'type'>): string => index.type ?? DEFAULT_TYPE;

/** Whether a call that names this type, or none, means the documents of the index. */
export const hasType = (index: Pick<IndexDefinition, 'type'>, type: string | undefined): boolean =>
  type === undefined || type === DEFAULT_TYPE || type === '_all' || type === index.type;
