const QUERIES = new Set(['query', 'postFilter', 'scoreBy']);
const HOLDERS = new Set(['input', 'source', 'sort', 'nested', 'innerHits']);

/** Sends each `Date` in a query as date parts, which any date field reads. ISO text would have to fit its format. */
export function withQueryDates(variables: unknown): unknown {
  if (Array.isArray(variables)) return variables.map(withQueryDates);
  return mapMembers(variables, (value, key) => {
    if (QUERIES.has(key)) return datesAsParts(value);
    return HOLDERS.has(key) ? withQueryDates(value) : value;
  });
}

/** Converts every `Date` in a value. Use it on a query, or on an input whose only dates are in its queries. */
export function datesAsParts<Input>(value: Input): Input {
  // JSON would leave it out, and the query would match more than was meant.
  if (typeof value === 'function')
    throw new TypeError('A query cannot hold a function. Pass what it returns.');
  // It would be sent as "/a/i", which is no pattern of a query.
  if (value instanceof RegExp) throw new TypeError('A query cannot hold a RegExp. Pass its pattern as text.');
  if (value instanceof Date) return { _datetime: value } as Input;
  if (Array.isArray(value)) return value.map(datesAsParts) as Input;
  // A script parses a date in its params from ISO text.
  return mapMembers(value, (member, key) => (key === 'params' ? member : datesAsParts(member))) as Input;
}

function mapMembers(value: unknown, map: (member: unknown, key: string) => unknown): unknown {
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype)
    return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, map(member, key)]));
}
