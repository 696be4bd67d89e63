// The GraphQL API. Each file of api/ adds its types and root fields to the builder (builder.ts) when it is imported,
// and its resolvers only translate to and from the engine. handler.ts serves the schema through Yoga with the plugins
// of plugins/, and typed/ derives a schema for each index from it. schema.graphql lists types in this import order.
import type { GraphQLSchema } from 'graphql';
import './api/aggregations/aggregations.ts';
import './api/aliases.ts';
import './api/analyze.ts';
import './api/bulk.ts';
import './api/change-field.ts';
import './api/by-query.ts';
import './api/changes.ts';
import './api/check.ts';
import './api/dates.ts';
import './api/documents.ts';
import './api/explain.ts';
import './api/field-capabilities.ts';
import './api/followers.ts';
import './api/health.ts';
import './api/indexes.ts';
import './api/inner-hits.ts';
import './api/keys.ts';
import './api/points-in-time.ts';
import './api/reindex.ts';
import './api/retention.ts';
import './api/sample.ts';
import './api/scripts.ts';
import './api/scrolls.ts';
import './api/search-control.ts';
import './api/search.ts';
import './api/server-settings.ts';
import './api/shapes.ts';
import './api/suggestions.ts';
import './api/tasks.ts';
import './api/templates.ts';
import './api/component-templates.ts';
import './api/preview-index.ts';
import './api/term-vectors.ts';
import './api/writes.ts';
import { builder } from './builder.ts';
import { confirmingMutations, refusingNullSafeguards } from './safeguards.ts';
import './scalars.ts';

export const schema: GraphQLSchema = confirmingMutations(
  refusingNullSafeguards(builder.toSchema({ sortSchema: false })),
);
