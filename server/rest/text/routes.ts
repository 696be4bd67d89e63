import type { Route } from '../route.ts';
import { analyzeRoute } from './analyze.ts';
import { termVectorRoutes } from './term-vectors.ts';

export const textRoutes: readonly Route[] = [analyzeRoute, ...termVectorRoutes];
