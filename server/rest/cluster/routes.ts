import type { Route } from '../route.ts';

export const clusterRoutes: readonly Route[] = [
  {
    methods: ['GET', 'HEAD'],
    paths: ['/'],
    handle: () => ({ body: { name: 'kalends', version: { number: '7.10.2', build_flavor: 'default' } } }),
  },
];
