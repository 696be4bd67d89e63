import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { type GraphQLSchema, lexicographicSortSchema, parse, print, printSchema, visit } from 'graphql';
import ts from 'typescript';
import { UNRESTRICTED } from '../../server/engine/access/access.ts';
import { Catalog } from '../../server/engine/catalog/catalog.ts';
import { contentsOf } from '../../server/engine/catalog/entries.ts';
import { planIndex } from '../../server/engine/catalog/new-index.ts';
import { shapeOf } from '../../server/engine/catalog/shape.ts';
import type { Engine } from '../../server/engine/engine.ts';
import { ERROR_CODES } from '../../server/common/errors.ts';
import { schema } from '../../server/graphql/schema.ts';
import { buildTypedSchema } from '../../server/graphql/typed/schema.ts';
import { Metrics } from '../../server/http/metrics.ts';
import { indexDocument } from '../../server/mapping/index-document.ts';
import { ROUTES } from '../../server/rest/routes.ts';
import { GENERAL_SETTINGS, LIMIT_SETTINGS } from '../../server/service/settings.ts';
import { listBreaks, schemaBreaks } from './breaks.ts';
import { EVENT_MAPPINGS, EVENT_SETTINGS, EVENTS } from './format-1/data.ts';

export interface Surface {
  /** The copy of what was released. */
  readonly file: string;
  /** The same, of the code as it is. It is given the path of the built command. */
  read(command: string): string | Promise<string>;
  breaks(released: string, present: string): string[];
}

const inReleased = (name: string) => `test/compatibility/released/${name}`;

/** All that programs may rely on. */
export const SURFACES: readonly Surface[] = [
  { file: inReleased('schema.graphql'), read: () => printBare(schema), breaks: schemaBreaks },
  { file: inReleased('typed.graphql'), read: () => printBare(typedSchema()), breaks: schemaBreaks },
  { file: inReleased('routes.txt'), read: () => printList(routes()), breaks: listBreaks },
  { file: inReleased('errors.txt'), read: () => printList(errors()), breaks: listBreaks },
  { file: inReleased('metrics.txt'), read: () => printList(metrics()), breaks: listBreaks },
  { file: inReleased('settings.txt'), read: () => printList(settings()), breaks: listBreaks },
  {
    file: inReleased('commands.txt'),
    read: async (command) => printList(await commands(command)),
    breaks: listBreaks,
  },
  { file: inReleased('exports.txt'), read: () => printList(exported()), breaks: listBreaks },
];

type List = (readonly [name: string, members: readonly string[]])[];

function printList(list: List): string {
  const lines = list.map(([name, members]) => [`${name}:`, ...new Set(members.toSorted())].join(' '));
  return `${lines.sort().join('\n')}\n`;
}

/** Descriptions are no part of the promise. */
function printBare(given: GraphQLSchema): string {
  const document = parse(printSchema(lexicographicSortSchema(given)));
  const leave = (node: object) => ('description' in node ? { ...node, description: undefined } : undefined);
  return `${print(visit(document, { leave }))}\n`;
}

/** Of an index with every type of field, and with lists. */
function typedSchema(): GraphQLSchema {
  const empty = new Catalog(0, contentsOf([]));
  const index = planIndex(
    empty,
    { name: 'events', mappings: EVENT_MAPPINGS, settings: EVENT_SETTINGS },
    'id',
  );
  const mapping = EVENTS.reduce(
    (known, { source }) => indexDocument(known, source, 0).mapping,
    index.mapping,
  );
  return buildTypedSchema(shapeOf(empty.withIndexes([{ ...index, mapping }]), 'events', UNRESTRICTED.read));
}

function routes(): List {
  return ROUTES.flatMap(({ methods, paths, params = [], takesBody }) =>
    methods.flatMap((method) =>
      paths.map(
        (path) =>
          [
            `${method} ${path.replace(/\{\w+\}/g, '{}')}`,
            [...params, ...(takesBody ? ['(body)'] : [])],
          ] as const,
      ),
    ),
  );
}

const errors = (): List => Object.entries(ERROR_CODES).map(([code, { status }]) => [code, [String(status)]]);

/** Only a scrape reads the engine, so none is needed. */
function metrics(): List {
  const { registry } = new Metrics({ database: {} } as Engine, () => 0);
  return registry.getMetricsAsArray().map((metric) => {
    const { name, type, labelNames } = metric as typeof metric & { labelNames: string[] };
    return [name, [`(${type})`, ...labelNames]];
  });
}

/** The default of a limit may rise, and so is left out. */
function settings(): List {
  return [
    ...GENERAL_SETTINGS.map(
      ({ name, variable, default: standard }) =>
        [name, [variable, ...(standard === undefined ? [] : [`default=${standard}`])]] as const,
    ),
    ...LIMIT_SETTINGS.map(({ name, variable }) => [`limits.${name}`, [variable]] as const),
  ];
}

/** The flags of a command and of those under it, as `--help` shows them. */
async function commands(program: string, words: readonly string[] = []): Promise<List> {
  const { stdout: help } = await promisify(execFile)(process.execPath, [program, ...words, '--help']);
  const flags = [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)].flatMap(([, short, long]) =>
    [short ?? [], long!].flat(),
  );
  const under = [
    ...(help.split('\nCommands:\n')[1]?.split('\n\n')[0] ?? '').matchAll(/^ {2}(?!help\b)([a-z-]+)/gm),
  ];
  const lists = await Promise.all(under.map(([, word]) => commands(program, [...words, word!])));
  return [[['kalends', ...words].join(' '), flags], ...lists.flat()];
}

const ENTRIES = {
  kalends: 'server/index.ts',
  'kalends/sdk': 'sdk/index.ts',
  'kalends/sdk/nodes': 'sdk/nodes.ts',
  'kalends/sdk/clients': 'sdk/clients.ts',
};

/** The entries of both packages, their exports, and the members of the exported types. */
function exported(): List {
  const manifests = ['package.json', 'sdk/package.json'].map((file) =>
    JSON.parse(readFileSync(file, 'utf8')),
  );
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, '.');
  const program = ts.createProgram(Object.values(ENTRIES), options);
  const checker = program.getTypeChecker();
  const membersOf = (symbol: ts.Symbol) => {
    const type = checker.getDeclaredTypeOfSymbol(
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    );
    if (type.isUnion() && type.types.every((one) => one.isStringLiteral()))
      return type.types.map((one) => (one as ts.StringLiteralType).value);
    const isOwn = ({ name, declarations = [] }: ts.Symbol) =>
      /^[a-z]/i.test(name) &&
      !declarations.some((node) => node.getSourceFile().fileName.includes('node_modules'));
    return type
      .getProperties()
      .filter(isOwn)
      .map(({ name }) => name);
  };
  return [
    ...manifests.map(
      ({ name, exports, bin = {} }) =>
        [`package ${name}`, [...Object.keys(exports), ...Object.keys(bin)]] as const,
    ),
    ...Object.entries(ENTRIES).flatMap(([entry, file]) =>
      checker
        .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!)
        .map((symbol) => [`${entry} ${symbol.name}`, membersOf(symbol)] as const),
    ),
  ];
}
