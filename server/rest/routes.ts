import { catIndicesRoute } from './cluster/cat-indices.ts';
import { healthRoute } from './cluster/health.ts';
import { rootRoute } from './cluster/identity.ts';
import { clusterSettingsRoutes } from './cluster/settings.ts';
import { bulkRoute } from './documents/bulk.ts';
import { getRoutes } from './documents/get.ts';
import { multiGetRoute } from './documents/multi-get.ts';
import { writeRoutes } from './documents/write.ts';
import { aliasRoutes } from './indices/aliases.ts';
import { composableTemplateRoutes } from './indices/composable-templates.ts';
import { indexRoutes } from './indices/indexes.ts';
import { mappingRoutes } from './indices/mappings.ts';
import { retentionRoute } from './indices/retention.ts';
import { settingsRoutes } from './indices/settings.ts';
import { templateRoutes } from './indices/templates.ts';
import type { Route } from './route.ts';
import { scriptRoutes } from './scripts/routes.ts';
import { searchRoutes } from './search/routes.ts';
import { taskRoutes } from './tasks/routes.ts';
import { analyzeRoute } from './text/analyze.ts';
import { termVectorRoutes } from './text/term-vectors.ts';

export const ROUTES: readonly Route[] = [
  rootRoute,
  healthRoute,
  catIndicesRoute,
  ...clusterSettingsRoutes,
  ...getRoutes,
  multiGetRoute,
  ...writeRoutes,
  bulkRoute,
  ...indexRoutes,
  ...mappingRoutes,
  ...settingsRoutes,
  retentionRoute,
  ...aliasRoutes,
  ...templateRoutes,
  ...composableTemplateRoutes,
  ...searchRoutes,
  ...scriptRoutes,
  analyzeRoute,
  ...termVectorRoutes,
  ...taskRoutes,
];
