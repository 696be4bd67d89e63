// A codegen plugin. It writes each operation of sdk/operations/ in the shorthand that sdk/operation.ts reads. A fragment
// becomes a constant, which takes the place of each spread. Operations are marked as pure, so that a bundler drops
// those that are not used.
import { Kind, print, stripIgnoredCharacters, visit } from 'graphql';

const TYPE_SUFFIXES = { query: 'Query', mutation: 'Mutation', subscription: 'Subscription' };
const PLAIN_MUTATION = /^mutation (\w+)\{(\w+)\(\$input:\1Input!\)\{(.*)\}\}$/;

/** The files of sdk/operations/ whose operations only sdk/admin.ts sends. */
const ADMIN_FILES =
  /\b(?:by-query|catalog|check|fields|followers|keys|scripts|search-control|tasks|text)\.graphql$/;

/** With `admin`, it writes the operations of those files, and imports their types. Without, it writes the others. */
export function plugin(_schema, documents, { admin = false }) {
  const ofKind = (wanted, files = documents) =>
    files.flatMap(({ document }) => document.definitions).filter(({ kind }) => kind === wanted);
  const own = documents.filter(({ location }) => ADMIN_FILES.test(location) === admin);
  const fragments = new Map(ofKind(Kind.FRAGMENT_DEFINITION).map((one) => [one.name.value, one]));
  const operations = ofKind(Kind.OPERATION_DEFINITION, own).map((one) => inlineVariables(one, fragments));
  return {
    prepend: [
      "import { mutation, operation } from '../operation.ts';",
      ...(admin ? ["import type * as Types from './operations.ts';"] : []),
    ],
    content: [
      ...[...usedIn(operations, fragments)].map(printFragment),
      ...(admin ? [] : ['export const DOCUMENT_FIELDS = DocumentFields;']),
      ...operations.map((one) => printOperation(one, admin ? 'Types.' : '')),
    ].join('\n'),
  };
}

/** Writes out the fragments that use variables, since it is the operation that declares those. */
function inlineVariables(node, fragments) {
  const expand = (selection) => {
    if (selection.kind !== Kind.FRAGMENT_SPREAD) return selection;
    if (selection.directives.length > 0)
      throw new Error(`Move the directive of "...${selection.name.value}" to its fields.`);
    const { selectionSet } = inlineVariables(fragments.get(selection.name.value), fragments);
    return print(selectionSet).includes('$') ? selectionSet.selections : selection;
  };
  return visit(node, {
    SelectionSet: { leave: (set) => ({ ...set, selections: set.selections.flatMap(expand) }) },
  });
}

/** The fragments that these definitions spread, each after those that it spreads itself. */
function usedIn(definitions, fragments, used = new Set()) {
  for (const definition of definitions) {
    visit(definition, {
      FragmentSpread({ name }) {
        const fragment = fragments.get(name.value);
        usedIn([fragment], fragments, used).add(fragment);
      },
    });
  }
  return used;
}

function printFragment({ name, selectionSet }) {
  const text = `\`${shorten(selectionSet).slice(1, -1)}\``;
  return `const ${name.value} = ${text.includes('${') ? droppable(text) : text};`;
}

function printOperation({ operation, name, selectionSet, variableDefinitions }, namespace) {
  const type = `${namespace}${name.value}${TYPE_SUFFIXES[operation]}`;
  const types = `<${type}, ${type}Variables>`;
  const undeclared = new Map(variableDefinitions.map((one) => [one.variable.name.value, declarationOf(one)]));
  const body = shorten(selectionSet).replaceAll(/\$(\w+)/g, (use, variable) => {
    const declaration = undeclared.get(variable) ?? use;
    undeclared.delete(variable);
    return declaration;
  });
  const text = `${operation} ${name.value}${body}`;
  const [, title, field, selection] = PLAIN_MUTATION.exec(text) ?? [];
  const call =
    title && title === field[0].toUpperCase() + field.slice(1)
      ? `mutation${types}('${field}', \`${selection}\`)`
      : `operation${types}(\`${text}\`)`;
  return `export const ${name.value}Document = ${droppable(call)};`;
}

/** To a bundler, filling a placeholder may have a side effect, unless it happens inside a pure call. */
const droppable = (code) => `/* @__PURE__ */ ${code.includes('${') ? `(() => ${code})()` : code}`;

function declarationOf(variableDefinition) {
  const text = stripIgnoredCharacters(print(variableDefinition));
  if (!/^\$\w+:[\w![\]=]+$/.test(text))
    throw new Error(`sdk/operation.ts cannot read the default of ${text}.`);
  return text;
}

/** Without white space, without arguments that repeat their variable's name, and with a placeholder for each spread. */
function shorten(selectionSet) {
  return stripIgnoredCharacters(print(selectionSet))
    .replaceAll(/ ?\b(\w+):\$\1\b/g, '$$$1')
    .replaceAll(/ ?\.\.\.(\w+)/g, ' ${$1}')
    .replaceAll('{ ', '{');
}
