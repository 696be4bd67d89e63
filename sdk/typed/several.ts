import type { IndexTypes } from './fields.ts';

/** The names in a list with commas between. */
export type NamesIn<List extends string> = List extends `${infer Name},${infer Rest}`
  ? Name | NamesIn<Rest>
  : List;

type KeysOfAny<Union> = Union extends unknown ? keyof Union : never;

/** Each document may be asked for the others' fields, which it lacks. */
type AnyOf<Document, All = Document> = Document extends unknown
  ? Document & Partial<Record<Exclude<KeysOfAny<All>, keyof Document>, undefined>>
  : never;

/** One field, as each index that has it describes it. */
type Versions<Fields, Key> = Fields extends unknown
  ? Key extends keyof Fields
    ? Fields[Key]
    : never
  : never;

type Described = IndexTypes['fields'][string];

/** The uses that no version lacks. */
type CommonUses<Field extends Described> = Exclude<Field['uses'], Lacking<Field, Field['uses']>>;
type Lacking<Field extends Described, Uses> = Field extends unknown ? Exclude<Uses, Field['uses']> : never;

type Merged<Field> = [Field] extends [Described] ? { type: Field['type']; uses: CommonUses<Field> } : never;

/** A union of indexes as one: it has the fields of any, with the uses that all who have a field allow. */
export interface Several<Index extends IndexTypes> {
  readonly document: AnyOf<Index['document']> & object;
  readonly input: never;
  readonly fields: { [Key in KeysOfAny<Index['fields']> & string]: Merged<Versions<Index['fields'], Key>> };
}
