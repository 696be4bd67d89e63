/**
 * Options whose type is inferred, with no member that `Shape` lacks, at any depth. The compiler itself looks for such
 * members only where it infers nothing.
 */
export type Exactly<Given, Shape> = Given & NoInfer<Known<Given, Shape>>;

/** No value has this type, so the compiler's error names the option. */
interface UnknownOption<Name> {
  readonly unknownOption: Name;
}

// Free JSON, such as a script's params, may hold anything.
type Known<Given, Shape> = unknown extends Shape
  ? unknown
  : IsDeclared<Given, Shape> extends true
    ? unknown
    : KnownParts<Given, Shape>;

/**
 * Whether a value has one of the SDK's own types, such as `TypedQuery`: it has every name of the shape, and some are
 * optional. It was checked where it was made, and walking its recursive type again would take the compiler seconds.
 */
type IsDeclared<Given, Shape, Own = NonNullable<Given>> = [keyof Own, NameOf<Shape>] extends [
  NameOf<Shape>,
  keyof Own,
]
  ? HasOptional<Own>
  : false;

type HasOptional<Given> = true extends (Given extends Required<Given> ? false : true) ? true : false;

type KnownParts<Given, Shape> = Given extends Date | ((...args: never) => unknown)
  ? unknown
  : Given extends readonly unknown[]
    ? { readonly [Position in keyof Given]: Known<Given[Position], ItemOf<Shape>> }
    : Given extends object
      ? {
          readonly [Name in keyof Given]: Name extends NameOf<Shape>
            ? Known<Given[Name], MemberOf<Shape, Name>>
            : UnknownOption<Name>;
        }
      : Given;

type ItemOf<Shape> = Shape extends readonly (infer Item)[] ? Item : never;
type NameOf<Shape> = Shape extends readonly unknown[] ? never : Shape extends object ? keyof Shape : never;
type MemberOf<Shape, Name> = Shape extends readonly unknown[]
  ? never
  : Shape extends object
    ? Shape[Name & keyof Shape]
    : never;
