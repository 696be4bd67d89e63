import type { DateType, IndexTypes, With } from './fields.ts';

/** An index as a client from `withDates()` reads it. */
export type WithDates<Index extends IndexTypes> = With<
  Index,
  { readonly document: DatedMembers<Index['document'], Index['fields'], ''> }
>;

type Fields = IndexTypes['fields'];

type DatedMembers<Value, Known extends Fields, Prefix extends string> = {
  [Key in keyof Value]: `${Prefix}${Key & string}` extends infer Path extends keyof Known & string
    ? Known[Path]['type'] extends DateType | 'date_range'
      ? Dates<Value[Key]>
      : Known[Path]['type'] extends 'object' | 'nested'
        ? DatedObjects<Value[Key], Known, `${Path}.`>
        : Value[Key]
    : Value[Key];
};

type DatedObjects<Value, Known extends Fields, Prefix extends string> = Value extends readonly (infer Item)[]
  ? DatedObjects<Item, Known, Prefix>[]
  : Value extends object
    ? DatedMembers<Value, Known, Prefix>
    : Value;

/** A date, a list of them, or the ends of a range. */
type Dates<Value> = Value extends null | undefined
  ? Value
  : Value extends object
    ? { [Key in keyof Value]: Dates<Value[Key]> }
    : Date;
