const UUID_SUBTYPE = 4;

/** A BSON class's name, or else JavaScript's name for the kind of value, such as "Date", "Map" or "Object". */
export function typeOf(value: unknown): string {
  const bson = value as { _bsontype?: string; sub_type?: number; position?: number } | null | undefined;
  // A document may have a field that is called `_bsontype`.
  const type = bson?._bsontype && !Object.hasOwn(bson, '_bsontype') ? bson._bsontype : undefined;
  if (type === 'Binary' && bson?.sub_type === UUID_SUBTYPE && bson.position === 16) return 'UUID';
  // Older drivers say "ObjectID".
  return type?.replace('ID', 'Id') ?? Object.prototype.toString.call(value).slice(8, -1);
}
