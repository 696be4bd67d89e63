/** A source keeps a date in its field's format: as text, or as an epoch number. */
export type StoredDate = string | number;

/** A source as it comes back from JSON, in which a date is a `When`. One that JSON holds as it is keeps its own type. */
export type AsRead<Source, When = StoredDate> = [Source] extends [Converted<Source, When>]
  ? Source
  : Converted<Source, When>;

type Converted<Value, When> = Value extends Date
  ? When
  : Value extends Uint8Array | { toHexString(): string }
    ? string
    : Value extends ReadonlyMap<unknown, infer Member>
      ? Record<string, Converted<Member, When>>
      : Value extends ReadonlySet<infer Item>
        ? Converted<Item, When>[]
        : Value extends readonly (infer Item)[]
          ? ConvertedList<Value, Item, When>
          : Value extends (...args: never) => unknown
            ? Value
            : Value extends object
              ? { [Key in keyof Value]: Converted<Value[Key], When> }
              : Value;

// A mapped list would be expanded at once, which never ends for a type that holds lists of itself.
type ConvertedList<List extends readonly unknown[], Item, When> = number extends List['length']
  ? List extends unknown[]
    ? Converted<Item, When>[]
    : readonly Converted<Item, When>[]
  : { [Position in keyof List]: Converted<List[Position], When> };
