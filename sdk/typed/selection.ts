import type { IndexTypes, Wildcard } from './fields.ts';

/** The dotted paths in a document. Multi-fields are none of them. */
type PathIn<Value> = Value extends readonly unknown[]
  ? never
  : Value extends object
    ? { [Key in keyof Value & string]-?: Key | `${Key}.${PathIn<Value[Key]>}` }[keyof Value & string]
    : never;

export interface TypedSourceFilter<Index extends IndexTypes> {
  readonly enabled?: boolean;
  /** Whether to return vectors. A search's hits lack them by default, unless `includes` covers them. */
  readonly vectors?: boolean;
  readonly includes?: readonly (PathIn<Index['document']> | Wildcard)[];
  readonly excludes?: readonly (PathIn<Index['document']> | Wildcard)[];
}

type Head<Paths> = Paths extends `${infer Key}.${string}` ? Key : Paths;
type Under<Paths, Key> = Paths extends `${Key & string}.${infer Rest}` ? Rest : never;

type Including<Value, Paths> = Value extends readonly (infer Item)[]
  ? Including<Item, Paths>[]
  : Value extends object
    ? {
        [Key in keyof Value as Key extends Head<Paths> ? Key : never]: Key extends Paths
          ? Value[Key]
          : Including<Value[Key], Under<Paths, Key>>;
      }
    : Value;

type Excluding<Value, Paths> = [Paths] extends [never]
  ? Value
  : Value extends readonly (infer Item)[]
    ? Excluding<Item, Paths>[]
    : Value extends object
      ? { [Key in keyof Value as Key extends Paths ? never : Key]: Excluding<Value[Key], Under<Paths, Key>> }
      : Value;

type Listed<Filter, Member extends string> =
  Filter extends Readonly<Record<Member, readonly (infer Path)[]>> ? Path : never;

/** What a wildcard leaves: any field may be missing, even a required one. */
type AnyPart<Value> = Value extends readonly (infer Item)[]
  ? [Item] extends [object]
    ? AnyPart<Item>[]
    : Value
  : Value extends Date
    ? Value
    : Value extends object
      ? { [Key in keyof Value]?: AnyPart<Value[Key]> }
      : Value;

type Filtered<Source, Filter> = Excluding<
  Included<Source, Listed<Filter, 'includes'>>,
  Exclude<Listed<Filter, 'excludes'>, Wildcard>
>;

type Included<Source, Paths> = [Paths] extends [never]
  ? Source
  : [Extract<Paths, Wildcard>] extends [never]
    ? Including<Source, Paths>
    : Source;

/** What a source filter leaves of a document. A wildcard may leave any field. */
export type Selected<Index extends IndexTypes, Filter> = Filter extends { readonly enabled: false }
  ? null
  : | ([Extract<Listed<Filter, 'includes'> | Listed<Filter, 'excludes'>, Wildcard>] extends [never]
        ? Filtered<Index['document'], Filter>
        : AnyPart<Filtered<Index['document'], Filter>>)
    | ('enabled' extends keyof Filter ? (Filter['enabled'] extends true ? never : null) : never);
