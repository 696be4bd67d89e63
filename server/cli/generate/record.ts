import { groupBy } from '../../common/collections.ts';
import { quote } from '../../json/stringify.ts';
import { parentPath } from '../../mapping/paths.ts';
import type { IndexShape } from './typescript.ts';

// The generated types end in a comment that records the shapes that they were made from. `--check` compares those with
// the server's, so neither a formatter nor a field that was only added makes it fail.

type Field = IndexShape['fields'][number];
type Row = [index: string, path?: string, type?: string, ...facts: string[]];

const HEADING = '// What `kalends generate --check` compares with the server:\n';

/** The facts that may neither come nor go, with what it means when they come, and when they go. */
const FLAGS = {
  list: ['isList', 'is now a list', 'is no longer a list'],
  alwaysList: ['isAlwaysList', 'now takes only lists', 'may now hold a lone value'],
  required: ['isRequired', 'is now required', 'is no longer sure to be there'],
  alias: ['isAlias', 'is now an alias', 'is no longer an alias'],
  multiField: ['isMultiField', 'is now a multi-field', 'is no longer a multi-field'],
} as const;

const factsOf = (field: Field): string[] => [
  ...Object.entries(FLAGS).flatMap(([fact, [flag]]) => (field[flag] ? fact : [])),
  ...field.uses.map((use) => use.toLowerCase()),
];

export function printRecord(shapes: readonly IndexShape[]): string {
  const rows = shapes.flatMap(({ name, fields }): Row[] => [
    [name],
    ...fields
      .toSorted((left, right) => (left.path < right.path ? -1 : 1))
      .map((field): Row => [name, field.path, field.type, ...factsOf(field)]),
  ]);
  // JSON leaves these two as they are, and they would end the comment.
  const escaped = (row: Row): string =>
    JSON.stringify(row).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
  return HEADING + rows.map((row) => `// ${escaped(row)}\n`).join('');
}

/** The rows of each index. Undefined if the text has no record that can be read. */
export function readRecord(text: string): Map<string, Row[]> | undefined {
  const [, record] = text.replaceAll('\r\n', '\n').split(`\n${HEADING}`);
  try {
    const rows = record?.match(/(?<=^\/\/ )\[.*/gm)?.map((line) => JSON.parse(line) as Row) ?? [];
    return record === undefined ? undefined : groupBy(rows, ([index]) => index);
  } catch {
    return undefined;
  }
}

/** The ways in which a program that was compiled against the rows could now go wrong. */
export function misfitsOf(rows: readonly Row[], { name, fields }: IndexShape): string[] {
  const present = new Map(fields.map((field) => [field.path, field]));
  const known = new Set(rows.map(([, path = '']) => path));
  const problems = rows.flatMap(([, path, type, ...facts]) =>
    path === undefined ? [] : changesOf(type, facts, present.get(path)).map((change) => [path, change]),
  );
  for (const { path, isRequired } of fields)
    if (isRequired && !known.has(path) && known.has(parentPath(path)))
      problems.push([path, 'is new, and required']);
  return problems.map(([path = '', problem = '']) => `Field ${quote(path)} of ${quote(name)} ${problem}.`);
}

function changesOf(type: string | undefined, facts: readonly string[], field: Field | undefined): string[] {
  if (!field) return ['is gone'];
  if (field.type !== type) return [`is now of type ${field.type}`];
  const now = factsOf(field);
  return [
    ...Object.entries(FLAGS).flatMap(([fact, [flag, came, went]]) =>
      field[flag] === facts.includes(fact) ? [] : field[flag] ? came : went,
    ),
    ...facts
      .filter((fact) => !(fact in FLAGS) && !now.includes(fact))
      .map((use) => `no longer serves for ${use}`),
  ];
}
