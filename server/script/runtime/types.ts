/** A type as a script spells it: `int`, `def`, `List` or `String[]`. */
export type TypeName = string;

/** From the narrowest to the widest. */
export const NUMERIC_TYPES: readonly TypeName[] = ['byte', 'short', 'char', 'int', 'long', 'float', 'double'];

export const BOXES: ReadonlyMap<TypeName, TypeName> = new Map([
  ['boolean', 'Boolean'],
  ['byte', 'Integer'],
  ['short', 'Integer'],
  ['char', 'Character'],
  ['int', 'Integer'],
  ['long', 'Long'],
  ['float', 'Float'],
  ['double', 'Double'],
]);

/** Every class that a script can name, under each of its direct supertypes. */
const SUBTYPES = {
  Object: `Arrays CharSequence Collections Collector Collectors Comparable
    DateTimeFormatter Exception GeoPoint Iterable Iterator Lambda Locale Map Map.Entry Matcher Math Number Objects Optional
    MovingFunctions Pattern ScoreScriptUtils SimpleDateFormat Stream System TimeZone UUID ZoneId
    DenseVectorScriptDocValues VectorScoreScriptUtils`,
  Comparable: 'Boolean Character Date Double Duration Enum Float Integer Long String Temporal BigInteger',
  Number: 'BigInteger Double Float Integer Long',
  CharSequence: 'String StringBuilder',
  Iterable: 'Collection',
  Collection: 'List Set',
  List: 'ArrayList LinkedList ScriptDocValues',
  Set: 'HashSet TreeSet',
  HashSet: 'LinkedHashSet',
  Map: 'HashMap TreeMap',
  HashMap: 'LinkedHashMap',
  Lambda: 'Comparator',
  Temporal: 'Instant LocalDate LocalDateTime OffsetDateTime ZonedDateTime',
  Enum: 'ChronoUnit DayOfWeek Month',
  ZoneId: 'ZoneOffset',
  Exception: 'ParseException RuntimeException',
  RuntimeException: `ArithmeticException ClassCastException ConcurrentModificationException DateTimeException
    IllegalArgumentException IllegalStateException IndexOutOfBoundsException NegativeArraySizeException
    NoSuchElementException NullPointerException UnsupportedOperationException`,
  IllegalArgumentException: 'NumberFormatException',
  IndexOutOfBoundsException: 'ArrayIndexOutOfBoundsException StringIndexOutOfBoundsException',
  DateTimeException: 'DateTimeParseException',
};

const ANCESTRY = new Map<TypeName, ReadonlySet<TypeName>>([['Object', new Set(['Object'])]]);
for (const [parent, children] of Object.entries(SUBTYPES)) {
  for (const child of children.split(/\s+/)) {
    ANCESTRY.set(child, new Set([child, ...(ANCESTRY.get(child) ?? []), ...ancestryOf(parent)]));
  }
}

export const TYPE_NAMES: ReadonlySet<TypeName> = new Set(['def', ...BOXES.keys(), ...ANCESTRY.keys()]);

/** A type and then its supertypes, nearest first. */
export function ancestryOf(type: TypeName): ReadonlySet<TypeName> {
  return ANCESTRY.get(type) ?? new Set([type, 'Object']);
}

export function isSubtype(type: TypeName, ancestor: TypeName): boolean {
  return type === ancestor || ancestor === 'Object' || ANCESTRY.get(type)?.has(ancestor) === true;
}

export function isNumericType(type: TypeName): boolean {
  return NUMERIC_TYPES.includes(type);
}

export function elementTypeOf(type: TypeName): TypeName | undefined {
  return type.endsWith('[]') ? type.slice(0, -2) : undefined;
}

/** Java's numeric promotion: the wider of the two, and at least `int`. */
export function promote(left: TypeName, right: TypeName): TypeName {
  return ['def', 'double', 'float', 'long'].find((type) => type === left || type === right) ?? 'int';
}
