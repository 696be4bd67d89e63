/**
 * The TypeScript types of Kalends's scalars, for GraphQL Code Generator's option `scalars`. They hold for clients that
 * use `JSON`, which cannot send a `bigint` and reads every number as a `number`.
 */
export const scalars = {
  ID: { input: 'string | number', output: 'string' },
  JSON: 'unknown',
  Long: { input: 'number | string', output: 'number' },
  DateTime: { input: 'Date | string', output: 'string' },
  Duration: 'string',
  // Only typed schemas have these two.
  DateInput: 'Date | string | number',
  Number: 'number',
};
