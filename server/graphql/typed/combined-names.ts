import { KalendsError } from '../../common/errors.ts';
import type { Shape } from '../../engine/catalog/shape.ts';
import { quote } from '../../json/stringify.ts';
import { isObjectType } from '../../mapping/field-types.ts';
import { childPath } from '../../mapping/paths.ts';

/** A schema is built in one go, and each index adds a few hundred types. */
const MAX_COMBINED = 16;

/** The indexes and aliases in an address such as `products,orders`. */
export function namesIn(address: string): string[] {
  const names = [...new Set(address.split(','))];
  if (names.length <= MAX_COMBINED) return names;
  throw new KalendsError(
    'LIMIT_EXCEEDED',
    `A typed schema may have ${MAX_COMBINED} indexes, and this one names ${names.length}.`,
    { hint: 'Name fewer, or give indexes that are alike one alias.' },
  );
}

/** Throws if two indexes would give the same name to a type, as `a.b` and the object `b` of `a` do, or to a field. */
export function checkNamesApart(shapes: readonly Shape[]): void {
  const owners = new Map<string, string>();
  for (const { name, fields } of shapes) {
    const objects = fields.filter(({ type }) => isObjectType(type)).map(({ path }) => childPath(name, path));
    for (const claim of [name, `${name}ById`, ...objects]) {
      const owner = owners.get(claim) ?? name;
      owners.set(claim, owner);
      if (owner === name) continue;
      throw new KalendsError(
        'INVALID_ARGUMENT',
        `${quote(owner)} and ${quote(name)} cannot share a schema, since both need the name ${quote(claim)}.`,
        { index: name, hint: 'Give one of them an alias, and name that instead.' },
      );
    }
  }
}
