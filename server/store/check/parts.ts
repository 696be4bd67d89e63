import { getOrCreate } from '../../collections.ts';
import { IGNORED_PREFIX } from '../../mapping/field-values.ts';
import type { Field } from '../../mapping/field.ts';
import { BY_SLOT } from '../rewrite.ts';
import type { StoredDocument } from '../rows.ts';

/**
 * What a row holds for each field, as text that is the same whatever the order of its keys and terms.
 * What belongs to none of them is under `undefined`. The marks of ignored values count only for the paths that `isSettled`.
 */
export function partsOf(
  { row }: StoredDocument,
  fields: readonly Field[],
  isSettled: (path: string) => boolean,
): Map<Field | undefined, string> {
  const facts = new Map<Field | undefined, string[]>();
  const add = (owns: (field: Field) => boolean, ...fact: unknown[]): void => {
    getOrCreate(facts, fields.find(owns), () => []).push(JSON.stringify(fact, asStored));
  };
  const addIgnored = (key: string, path: string): void => {
    if (isSettled(path)) add((field) => field.path === path, key, path);
  };

  if (row.at !== undefined) add(({ isMainDate }) => isMainDate === true, 'at', row.at);
  for (const key of BY_SLOT) {
    for (const [name, held] of Object.entries<unknown>(row[key] ?? {}))
      add(({ slot, listSlot }) => name === slot || name === listSlot, key, name, held);
  }
  const { t: terms = [], p: positions = [], ignored = [] } = row;
  for (const [place, term] of terms.entries()) {
    if (term.startsWith(IGNORED_PREFIX)) addIgnored('t', term.slice(IGNORED_PREFIX.length));
    else add(({ prefix }) => term.startsWith(prefix), 't', term, positions[place]);
  }
  if (positions.length > terms.length) add(() => false, 'p');
  for (const path of ignored) addIgnored('ignored', path);
  return new Map([...facts].map(([field, own]) => [field, own.sort().join()]));
}

/** BSON has no lone surrogates, and JSON has neither infinities nor wide integers. */
function asStored(_key: string, value: unknown): unknown {
  if (typeof value === 'string') return `'${value.toWellFormed()}`;
  return typeof value === 'number' || typeof value === 'bigint' ? String(value) : value;
}
