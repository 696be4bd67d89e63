import { raise } from './exception.ts';
import { spend } from './meter.ts';
import { equals, joinText, ScriptObject, toText, type Value } from './values.ts';

export abstract class Collection extends ScriptObject {
  abstract readonly size: number;
  /** Rises with each change of size, which is how an iterator notices one. */
  abstract readonly revision: number;

  /** The elements in order. It may be the live array, so a caller that keeps it must copy it. */
  abstract elements(): readonly Value[];
  abstract add(value: Value): boolean;
  abstract removeWhere(test: (value: Value) => boolean): boolean;
  abstract iterator(): ScriptIterator;

  contains(value: Value): boolean {
    return indexOf(this.elements(), value) >= 0;
  }

  /** Visits each element, and fails as Java does if the visitor adds or removes any. */
  each(visit: (value: Value) => void): void {
    const iterator = this.iterator();
    while (iterator.hasNext()) visit(iterator.next());
  }

  override text(): string {
    return `[${joinText(this.elements(), ', ', toText)}]`;
  }
}

export function indexOf(values: readonly Value[], wanted: Value): number {
  const found = values.findIndex((value) => equals(value, wanted));
  spend(found < 0 ? values.length : found);
  return found;
}

export function checkRevision(owner: { readonly revision: number }, expected: number): void {
  if (owner.revision === expected) return;
  raise(
    'ConcurrentModificationException',
    'The collection changed during a loop over it.',
    () => 'Use removeIf, or loop over a copy.',
  );
}

interface Sequence {
  readonly size: number;
  readonly revision: number;
  at(index: number): Value;
  /** Later elements move down by one. */
  removeAt(index: number): void;
}

export class ScriptIterator extends ScriptObject {
  readonly type = 'Iterator';
  readonly #sequence: Sequence;
  #revision: number;
  #position = 0;
  #canRemove = false;

  constructor(sequence: Sequence) {
    super();
    this.#sequence = sequence;
    this.#revision = sequence.revision;
  }

  hasNext(): boolean {
    return this.#position !== this.#sequence.size;
  }

  next(): Value {
    spend(1);
    checkRevision(this.#sequence, this.#revision);
    if (!this.hasNext()) raise('NoSuchElementException', 'The iterator has no more elements.');
    this.#canRemove = true;
    return this.#sequence.at(this.#position++);
  }

  remove(): void {
    if (!this.#canRemove) raise('IllegalStateException', 'Each remove() must follow a next().');
    checkRevision(this.#sequence, this.#revision);
    this.#sequence.removeAt(--this.#position);
    this.#revision = this.#sequence.revision;
    this.#canRemove = false;
  }
}
