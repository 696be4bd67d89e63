import type { HighlightInput } from '../generated/operations.ts';
import type { IndexTypes, Path, StringType, Wildcard, With } from './fields.ts';
import type { TypedQuery } from './query.ts';

export type TypedHighlight<Index extends IndexTypes> = With<
  HighlightInput,
  { fields?: readonly (Path<Index, 'equality', StringType> | Wildcard)[]; query?: TypedQuery<Index> }
>;
