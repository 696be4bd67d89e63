import type { JsonValue } from '../../json/value.ts';
import { allocate, ascend, descend, OBJECT_BYTES, scan, SLOT_BYTES, spend } from './meter.ts';
import type { TypeName } from './types.ts';

/** All that a script can hold. A `number` is always an `int`, and a `bigint` always a `long`. */
export type Value = null | boolean | string | number | bigint | ScriptObject;

let nextIdentity = 0;

export abstract class ScriptObject {
  abstract readonly type: TypeName;
  #identity: number | undefined;

  /** Java's `toString`. */
  text(): string {
    return this.type;
  }

  /** Text that two objects share exactly when they are equal. It stands in for Java's `hashCode`. */
  fingerprint(): string {
    return `#${(this.#identity ??= nextIdentity++)}`;
  }

  equals(other: ScriptObject): boolean {
    return this.type === other.type && this.fingerprint() === other.fingerprint();
  }

  /** Java's `compareTo`, where the type has an order. `other` has the same type. */
  compareTo?(other: this): number;

  /** How the value is written into a document, where it can be. */
  json?(): JsonValue;
}

/** An object that is equal to any other of its type that prints the same. */
export abstract class ValueObject extends ScriptObject {
  override fingerprint(): string {
    return `${this.type}(${this.text()})`;
  }
}

export class ScriptFunction extends ScriptObject {
  readonly type = 'Comparator';
  readonly #body: (values: readonly Value[]) => Value;

  constructor(body: (values: readonly Value[]) => Value) {
    super();
    allocate(OBJECT_BYTES);
    this.#body = body;
  }

  call(...values: Value[]): Value {
    spend(2);
    descend(CALL_LEVELS);
    const result = this.#body(values);
    ascend(CALL_LEVELS);
    return result;
  }
}

const CALL_LEVELS = 4;
const VALUE_LEVELS = 4;

export function typeOf(value: Value): TypeName {
  if (typeof value === 'object') return value === null ? 'null' : value.type;
  if (typeof value === 'string') return 'String';
  if (typeof value === 'number') return 'Integer';
  return typeof value === 'bigint' ? 'Long' : 'Boolean';
}

/** Meters a walk into a value, which may contain itself or share its parts many times over. */
function visit<Result>(work: () => Result): Result {
  spend(4);
  descend(VALUE_LEVELS);
  const result = work();
  ascend(VALUE_LEVELS);
  return result;
}

export function toText(value: Value): string {
  return value instanceof ScriptObject ? visit(() => value.text()) : String(value);
}

export function concat(left: string, right: string): string {
  allocate(SLOT_BYTES + left.length + right.length);
  return left + right;
}

/** Pays for each part as it is made, so that no huge text is built before the meter sees it. */
export function joinText<Item>(
  items: readonly Item[],
  separator: string,
  print: (item: Item) => string,
): string {
  const parts = items.map((item) => {
    const part = print(item);
    spend(3);
    allocate(part.length + separator.length);
    return part;
  });
  return parts.join(separator);
}

/** Java's `equals`, by which an Integer is never a Long. */
export function equals(left: Value, right: Value): boolean {
  if (typeof left === 'string') {
    if (typeof right === 'string' && left.length === right.length) scan(left.length);
  } else if (left !== right && left instanceof ScriptObject && right instanceof ScriptObject) {
    return visit(() => left.equals(right));
  }
  return left === right;
}

export function fingerprintOf(value: Value): string {
  if (value instanceof ScriptObject) return visit(() => value.fingerprint());
  if (typeof value === 'string') return `${value.length}"${value}`;
  return typeof value === 'bigint' ? `${value}L` : String(value);
}
