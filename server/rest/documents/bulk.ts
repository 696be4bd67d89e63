import { itemAt } from '../../common/collections.ts';
import { isFailure } from '../../common/errors.ts';
import { mapPaced } from '../../common/pace.ts';
import { DEFAULT_MAPPING_TYPE } from '../../engine/catalog/mapping-type.ts';
import { bulk } from '../../engine/writes/bulk.ts';
import { dryRunBulk } from '../../engine/writes/dry-run.ts';
import { statusOf } from '../../engine/writes/operation.ts';
import { renderCause } from '../errors.ts';
import type { Route } from '../route.ts';
import { WRITE_PARAMS, writeOptionsIn } from '../shards.ts';
import { SOURCE_PARAMS, sourceFilterIn } from '../source-params.ts';
import { readBulk } from './bulk-body.ts';
import { refusePipeline } from './ingest.ts';
import { renderSample, writeRenderer } from './written.ts';

export const bulkRoute: Route = {
  methods: ['POST', 'PUT'],
  paths: ['/_bulk', '/{index}/_bulk', '/{index}/{type}/_bulk'],
  params: [...WRITE_PARAMS, ...SOURCE_PARAMS, 'routing', 'type', 'dry_run', 'pipeline'],
  takesBody: 'lines',
  async handle({ context, params, body }) {
    const started = Date.now();
    refusePipeline(params.reader('pipeline'));
    const defaults = {
      index: params.string('index'),
      type: params.string('type'),
      routing: params.string('routing'),
      source: sourceFilterIn(params),
    };
    const entries = await readBulk(body, defaults, context.limits);
    const operations = entries.filter(({ refusal }) => !refusal).map(({ operation }) => operation);
    const request = { ...writeOptionsIn(params), operations };
    const { items: results, samples } = params.boolean('dry_run')
      ? await dryRunBulk(context, request)
      : { items: await bulk(context, request), samples: undefined };

    const render = writeRenderer(context, params);
    let next = 0;
    const items = await mapPaced(entries, (entry) => {
      const outcome = entry.refusal ?? itemAt(results, next++).outcome;
      const status = statusOf(outcome);
      if (!isFailure(outcome)) return { [entry.name]: Object.assign(render(entry, outcome), { status }) };
      const { index, type = DEFAULT_MAPPING_TYPE, id = null } = entry.operation;
      return { [entry.name]: { _index: index, _type: type, _id: id, status, error: renderCause(outcome) } };
    });
    const errors = operations.length < entries.length || results.some(({ outcome }) => isFailure(outcome));
    return { body: { took: Date.now() - started, errors, items, samples: samples?.map(renderSample) } };
  },
};
