import type { Route } from '../route.ts';
import { catIndicesRoute } from './cat-indices.ts';
import { healthRoute } from './health.ts';
import { rootRoute } from './identity.ts';
import { clusterSettingsRoutes } from './settings.ts';

export const clusterRoutes: readonly Route[] = [
  rootRoute,
  healthRoute,
  catIndicesRoute,
  ...clusterSettingsRoutes,
];
