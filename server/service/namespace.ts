import { KalendsError } from '../common/errors.ts';

// What `--follow` and `kalends followers add` share.

/** A database's name has no dot, while a collection's may. */
export function parseNamespace(text: string): { database: string; collection: string } {
  const [, database, collection] = /^([^.\s*]+)\.([^*]+)$/.exec(text) ?? [];
  if (database !== undefined && collection !== undefined) return { database, collection };
  throw new KalendsError('INVALID_ARGUMENT', `"${text}" does not name one collection.`, {
    hint: 'Write database.collection, such as shop.orders.',
  });
}

export const describeOmitted = (fields: readonly string[]): string =>
  `These fields look like secrets, and are left out: ${fields.join(', ')}.`;
