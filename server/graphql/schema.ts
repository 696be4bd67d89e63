import type { GraphQLSchema } from 'graphql';
import './api/aggregations.ts';
import './api/aliases.ts';
import './api/bulk.ts';
import './api/dates.ts';
import './api/documents.ts';
import './api/health.ts';
import './api/indexes.ts';
import './api/sample.ts';
import './api/scripts.ts';
import './api/search.ts';
import './api/server-settings.ts';
import './api/tasks.ts';
import './api/templates.ts';
import './api/writes.ts';
import { builder } from './builder.ts';
import './scalars.ts';

export const schema: GraphQLSchema = builder.toSchema({ sortSchema: false });
