import { createRequire } from 'node:module';

/** Loads a dependency when an analyzer first needs it. Analysis is synchronous, so `import()` will not do. */
export const loadPackage: { (name: string): unknown; resolve(name: string): string } = createRequire(
  import.meta.url,
);
