// The type of a bucket's key, where the compiler knows the field that it comes from.
import type { ClockType, DateType, IndexTypes, NumberType, StringType } from './typed/fields.ts';

/** The key of a field that the compiler does not know, or of a script. */
export type AnyKey = string | number | bigint | boolean;

/** The key of terms with these options. A typed client knows its mapping, and another only its `Source`. */
export type TermKey<Options, Source, Index extends IndexTypes> = 'script' extends keyof Options
  ? AnyKey
  : Options extends { field: infer Path extends string }
    ? Path extends '_index'
      ? string
      : [Index] extends [never]
        ? KeyOfValue<ValueAt<Source, Path>>
        : KeyOfType<Index['fields'][Path]['type']>
    : AnyKey;

type KeyOfType<Type> = Type extends StringType | DateType | ClockType | 'ip'
  ? string
  : Type extends 'long'
    ? number | bigint
    : Type extends NumberType
      ? number
      : Type extends 'boolean'
        ? boolean
        : AnyKey;

/** A number may be a date, whose key is text, so only a string tells the type. */
type KeyOfValue<Value> = [Value] extends [string] ? string : AnyKey;

type Single<Value> = Value extends readonly (infer Item)[] ? NonNullable<Item> : NonNullable<Value>;

type ValueAt<Value, Path> = Path extends keyof Value
  ? Single<Value[Path]>
  : Path extends `${infer Key extends keyof Value & string}.${infer Rest}`
    ? [Single<Value[Key]>, Rest] extends [string, 'keyword']
      ? string
      : ValueAt<Single<Value[Key]>, Rest>
    : unknown;
