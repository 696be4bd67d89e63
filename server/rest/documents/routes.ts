import type { Route } from '../route.ts';
import { bulkRoute } from './bulk.ts';
import { getRoutes } from './get.ts';
import { multiGetRoute } from './multi-get.ts';
import { writeRoutes } from './write.ts';

export const documentRoutes: readonly Route[] = [...getRoutes, multiGetRoute, ...writeRoutes, bulkRoute];
