const HOLDERS = new Set(['input', 'source']);

/** Sends each `Date` in a query as date parts, which any date field reads. ISO text would have to fit its format. */
export function withQueryDates(variables: unknown): unknown {
  return mapMembers(variables, (value, key) => {
    if (key === 'query' || key === 'postFilter') return datesAsParts(value);
    return HOLDERS.has(key) ? withQueryDates(value) : value;
  });
}

export function datesAsParts(value: unknown): unknown {
  if (value instanceof Date) return { _datetime: value };
  return Array.isArray(value) ? value.map(datesAsParts) : mapMembers(value, datesAsParts);
}

function mapMembers(value: unknown, map: (member: unknown, key: string) => unknown): unknown {
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype)
    return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, map(member, key)]));
}
