import type { Engine } from './engine.ts';

/** Whether MongoDB answers. */
export async function isHealthy({ catalog, database }: Engine): Promise<boolean> {
  if (database.members.healthy === 0) return false;
  return catalog.current().then(
    () => true,
    () => false,
  );
}
