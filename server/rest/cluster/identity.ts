import type { Route } from '../route.ts';

export const CLUSTER_NAME = 'kalends';

/** The last version that both Elasticsearch's and OpenSearch's clients accept, and whose API this is. */
export const VERSION = { number: '7.10.2', id: 7_100_299 };

export const rootRoute: Route = {
  methods: ['GET', 'HEAD'],
  paths: ['/'],
  handle: () => ({
    body: {
      name: CLUSTER_NAME,
      cluster_name: CLUSTER_NAME,
      cluster_uuid: '_na_',
      version: {
        number: VERSION.number,
        // Elasticsearch's clients refuse a 7.10 with another flavour or tagline.
        build_flavor: 'default',
        build_type: 'kalends',
        build_hash: 'unknown',
        build_date: '2021-01-13T00:00:00Z',
        build_snapshot: false,
        lucene_version: '8.7.0',
        minimum_wire_compatibility_version: '6.8.0',
        minimum_index_compatibility_version: '6.0.0-beta1',
      },
      tagline: 'You Know, for Search',
    },
  }),
};
