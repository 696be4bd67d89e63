import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath, URL } from 'node:url';

const root = fileURLToPath(new URL('../', import.meta.url));

const PURE = ['mapping', 'query', 'script', 'text', 'dates', 'geo', 'json'];
const BASE = ['common', 'log'];

const fromPure = [...PURE, ...BASE];
const fromSegment = ['segment', ...fromPure];
const fromSearch = ['search', ...fromSegment];
const fromStore = ['store', 'bson', ...fromSegment];
const fromEngine = ['engine', 'search', ...fromStore];
const fromHttp = ['http', 'graphql', 'rest', ...fromEngine];

/** What each part may import. */
const ALLOWED = new Map([
  ['cli', ['cli', 'sdk', 'client', 'files', 'service', ...fromHttp]],
  // The importer reads Elasticsearch's bulk files with the parser of the REST API.
  ['files', ['files', 'client', 'sdk', 'rest', 'bson', ...fromPure]],
  ['client', ['client', 'sdk', ...fromPure]],
  ['service', ['service', 'mongod', ...fromHttp]],
  ['mongod', ['mongod', ...BASE]],
  ['http', fromHttp],
  ['graphql', ['graphql', ...fromEngine]],
  ['rest', ['rest', ...fromEngine]],
  ['engine', fromEngine],
  ['store', fromStore],
  ['search', fromSearch],
  ['segment', fromSegment],
  // The SDK converts MongoDB's values too, and can import nothing, so the shared part lies there.
  ['bson', ['bson', 'sdk', ...fromPure]],
  ...PURE.map((part) => [part, fromPure]),
  ...BASE.map((part) => [part, BASE]),
  ['sdk', ['sdk']],
]);

const DRIVER = /^(mongodb|bson)($|[/-])/;

/** The part that a file belongs to. Files at the root, such as package.json, belong to none. */
function partOf(file) {
  const [top, second] = relative(root, file).split(sep);
  if (top === 'server' && second === 'index.ts') return 'service';
  if (top === 'server') return second;
  return second === undefined ? undefined : top;
}

/** A rule's listeners, which call `check` with the node and the name of each module that a file imports in any way. */
export function onEachImport(check) {
  const visit = ({ source }) => {
    if (typeof source?.value === 'string') check(source, source.value);
  };
  return {
    ImportDeclaration: visit,
    ImportExpression: visit,
    TSImportType: visit,
    ExportAllDeclaration: visit,
    ExportNamedDeclaration: visit,
  };
}

/** Imports point one way: cli → service → http → graphql | rest → engine → store → pure code. */
export const oneWayImports = {
  meta: {
    type: 'problem',
    messages: {
      direction: '{{from}} may not import {{to}}. It may import: {{allowed}}.',
      driver: 'Only server/store/, server/bson/ and server/mongod/ may import {{name}}.',
      unplaced: 'Give {{from}} a place among the layers in scripts/eslint-layers.mjs.',
    },
  },
  create(context) {
    const from = partOf(context.filename);
    const allowed = ALLOWED.get(from);
    if (!allowed)
      return { Program: (node) => context.report({ node, messageId: 'unplaced', data: { from } }) };

    return onEachImport((node, name) => {
      if (DRIVER.test(name) && !['store', 'mongod', 'bson'].includes(from))
        context.report({ node, messageId: 'driver', data: { name } });
      const to = name.startsWith('.') ? partOf(resolve(dirname(context.filename), name)) : undefined;
      if (to !== undefined && !allowed.includes(to)) {
        context.report({ node, messageId: 'direction', data: { from, to, allowed: allowed.join(', ') } });
      }
    });
  },
};
