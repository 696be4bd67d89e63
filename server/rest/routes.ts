import { clusterRoutes } from './cluster/routes.ts';
import { documentRoutes } from './documents/routes.ts';
import { indicesRoutes } from './indices/routes.ts';
import type { Route } from './route.ts';
import { searchRoutes } from './search/routes.ts';
import { scriptRoutes } from './scripts/routes.ts';
import { textRoutes } from './text/routes.ts';
import { taskRoutes } from './tasks/routes.ts';

export const ROUTES: readonly Route[] = [
  // One area a line.
  ...clusterRoutes,
  ...documentRoutes,
  ...indicesRoutes,
  ...searchRoutes,
  ...scriptRoutes,
  ...textRoutes,
  ...taskRoutes,
];
