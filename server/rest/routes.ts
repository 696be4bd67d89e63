import { clusterRoutes } from './cluster/routes.ts';
import type { Route } from './route.ts';

export const ROUTES: readonly Route[] = [
  // One area a line.
  ...clusterRoutes,
];
