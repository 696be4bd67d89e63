import type { PartTypes } from '../parameters.ts';
import type { CharFilter } from '../token.ts';
import { htmlStripCharFilter } from './html-strip.ts';
import { mappingCharFilter } from './mapping.ts';

export const CHAR_FILTER_TYPES: PartTypes<CharFilter> = {
  html_strip: htmlStripCharFilter,
  mapping: mappingCharFilter,
};
