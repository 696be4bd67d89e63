import type { Route } from '../route.ts';
import { countRoute } from './count.ts';
import { fieldCapsRoute } from './field-caps.ts';
import { multiSearchRoute } from './multi-search.ts';
import { pointInTimeRoutes } from './points-in-time.ts';
import { scrollRoutes } from './scroll.ts';
import { searchRoute } from './search.ts';
import { searchStatsRoute } from './stats.ts';
import { validateRoute } from './validate.ts';

export const searchRoutes: readonly Route[] = [
  searchRoute,
  multiSearchRoute,
  countRoute,
  searchStatsRoute,
  validateRoute,
  fieldCapsRoute,
  ...scrollRoutes,
  ...pointInTimeRoutes,
];
