import type * as Admin from './admin.ts';

type Call = (...args: unknown[]) => Promise<unknown>;

/** Stands in for some calls of admin.ts, and loads that file when one is made. `names` has spaces between them. */
export function lazyAdmin<Calls>(names: string, pick: (admin: typeof Admin) => Calls): Calls {
  const standIn =
    (name: string): Call =>
    async (...args) =>
      (pick(await import('./admin.ts')) as Partial<Record<string, Call>>)[name]?.(...args);
  return Object.fromEntries(names.split(' ').map((name) => [name, standIn(name)])) as Calls;
}
