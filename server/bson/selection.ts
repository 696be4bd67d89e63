import { fieldName } from '../../sdk/bson.ts';
import { KalendsError } from '../common/errors.ts';
import { matchesAnyGlob, matchesGlob } from '../common/glob.ts';
import { childPath, lastKey } from '../mapping/paths.ts';
import { looksSecret } from './secrets.ts';

/** Dotted paths in MongoDB's own names, in which `*` stands for any run of characters. Each covers all under it. */
export interface FieldLists {
  readonly include?: readonly string[];
  /** It overrides `include`. */
  readonly exclude?: readonly string[];
}

/** `passage` is not included itself, but something under it may be. */
type Verdict = 'kept' | 'passage' | 'dropped' | 'secret';

/** What becomes of the values at one path of a collection's documents. */
export interface SelectedPath {
  readonly verdict: Verdict;
  /** The path in MongoDB. */
  readonly origin: string;
  /** Its key in the source, and its path there. */
  readonly key: string;
  readonly path: string;
  readonly children: Map<string, SelectedPath>;
}

/** Documents that use data as keys have no end of paths, so only this many are remembered. */
const MAX_REMEMBERED = 20_000;

/** Decides which fields are stored, and under what names. Each path is decided once, so a document costs only lookups. */
export class FieldSelection {
  readonly root: SelectedPath;
  readonly #include: readonly string[];
  readonly #exclude: readonly string[];
  readonly #keepsSecrets: boolean;
  #remembered = 0;

  constructor({ include, exclude = [] }: FieldLists, keepsSecrets = false) {
    checkLists(include, exclude);
    this.#include = include ?? [];
    this.#exclude = exclude;
    this.#keepsSecrets = keepsSecrets;
    this.root = { verdict: include ? 'passage' : 'kept', origin: '', key: '', path: '', children: new Map() };
  }

  child(parent: SelectedPath, key: string): SelectedPath {
    return parent.children.get(key) ?? this.#decide(parent, key);
  }

  #decide(parent: SelectedPath, key: string): SelectedPath {
    const isTop = parent === this.root;
    let { verdict } = parent;
    let origin = isTop ? undefined : parent.origin;
    // A key with dots is judged as the path that it spells.
    for (const part of key.split('.')) {
      origin = origin === undefined ? part : `${origin}.${part}`;
      if (verdict === 'kept' || verdict === 'passage') verdict = this.#judge(origin, verdict === 'kept');
    }
    const name = fieldName(key, isTop);
    const path = childPath(parent.path, name);
    const child = { verdict, origin: origin ?? key, key: name, path, children: new Map() };
    if (this.#remembered++ < MAX_REMEMBERED) parent.children.set(key, child);
    return child;
  }

  #judge(path: string, isInIncluded: boolean): Verdict {
    if (matchesAnyGlob(this.#exclude, path)) return 'dropped';
    const isIncluded = isInIncluded || matchesAnyGlob(this.#include, path);
    if (!isIncluded && !this.#include.some((pattern) => mayMatchUnder(pattern, path))) return 'dropped';
    if (this.#keepsSecrets || !looksSecret(lastKey(path))) return isIncluded ? 'kept' : 'passage';
    // Only a pattern that spells a secret's name out publishes it.
    const naming = this.#include.filter((pattern) => looksSecret(lastKey(pattern)));
    if (matchesAnyGlob(naming, path)) return 'kept';
    return this.#include.some((pattern) => pattern.startsWith(`${path}.`)) ? 'passage' : 'secret';
  }
}

function mayMatchUnder(pattern: string, path: string): boolean {
  const star = pattern.indexOf('*');
  if (pattern.startsWith(`${path}.`)) return true;
  return star >= 0 && matchesGlob(pattern.slice(0, star + 1), path);
}

function checkLists(include: readonly string[] | undefined, exclude: readonly string[]): void {
  const refuse = (field: string, problem: string, hint: string): never => {
    throw new KalendsError('INVALID_ARGUMENT', `"${field}" ${problem}.`, { field, hint });
  };
  if (include?.length === 0) refuse('include', 'names no field', 'Leave it out to have every field.');
  for (const [field, list] of Object.entries({ include, exclude }))
    if (list?.includes('')) refuse(field, 'has an empty name', 'Give dotted paths, such as "address.city".');
  if (exclude.some((path) => path === '_id' || path.startsWith('_id.')))
    refuse('exclude', 'cannot name "_id"', "It is the document's id, and is always stored.");
}
