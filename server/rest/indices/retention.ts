import { previewRetention } from '../../engine/retention/preview.ts';
import type { Route } from '../route.ts';

/** A dry run of the setting `retention`. Elasticsearch has no such route. */
export const retentionRoute: Route = {
  methods: ['GET'],
  paths: ['/{index}/_retention'],
  params: ['retention', 'field'],
  async handle({ context, params }) {
    const { index, retention, field, cutoff, expiredCount, keptCount, undatedCount } = await previewRetention(
      context,
      {
        index: params.required('index'),
        retention: params.string('retention'),
        field: params.string('field'),
      },
    );
    return {
      body: {
        index,
        retention,
        field,
        cutoff: new Date(cutoff).toISOString(),
        expired: expiredCount,
        kept: keptCount,
        undated: undatedCount,
      },
    };
  },
};
