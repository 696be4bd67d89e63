import type { Route } from '../route.ts';
import { aliasRoutes } from './aliases.ts';
import { indexRoutes } from './indexes.ts';
import { mappingRoutes } from './mappings.ts';
import { settingsRoutes } from './settings.ts';
import { templateRoutes } from './templates.ts';

export const indicesRoutes: readonly Route[] = [
  ...indexRoutes,
  ...mappingRoutes,
  ...settingsRoutes,
  ...aliasRoutes,
  ...templateRoutes,
];
