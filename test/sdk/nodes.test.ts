import { type DocumentNode, execute, Kind, parse, print, type SelectionNode, validate, visit } from 'graphql';
import { expect, test } from 'vitest';
import * as adminTexts from '../../sdk/generated/admin-operations.ts';
import * as otherTexts from '../../sdk/generated/operations.ts';
import * as nodes from '../../sdk/nodes.ts';
import { schema } from '../../server/graphql/schema.ts';
import { startServer } from '../support/server.ts';

const texts = { ...otherTexts, ...adminTexts };

test('every operation of the SDK is also a document node', () => {
  const operations = (module: object) => Object.keys(module).filter((name) => name.endsWith('Document'));
  expect(operations(nodes).sort()).toEqual(operations(texts).sort());
});

/** The operation with its fragments written out, its variables in order, and no field that is only for Apollo. */
function normalized({ definitions: [operation, ...fragments] }: DocumentNode): string {
  const expand = (selection: SelectionNode): SelectionNode[] =>
    selection.kind === Kind.FRAGMENT_SPREAD
      ? fragments
          .find(({ name }) => name.value === selection.name.value)
          .selectionSet.selections.flatMap(expand)
      : [selection].filter(({ alias }) => alias?.value !== 'unkeyed');
  return print(
    visit(operation!, {
      SelectionSet: (set) => ({ ...set, selections: set.selections.flatMap(expand) }),
      OperationDefinition: (node) => ({
        ...node,
        variableDefinitions: node.variableDefinitions?.toSorted((a, b) => print(a).localeCompare(print(b))),
      }),
    }),
  );
}

test("each operation's shorthand stands for the operation as it was written", () => {
  for (const [name, text] of Object.entries(texts).filter(([name]) => name.endsWith('Document'))) {
    expect(validate(schema, parse(text)), name).toEqual([]);
    expect(normalized(parse(text))).toBe(normalized(nodes[name]));
  }
});

test("a node, with its fragments, runs in graphql's own execution", async () => {
  const server = await startServer();
  const index = await server.newIndex();
  await index.index({ n: 1 }, { id: 'a' });
  const result = await execute({
    schema,
    document: nodes.GetDocumentDocument,
    variableValues: { index: index.name, id: 'a', source: { includes: ['n'] } },
    contextValue: { requestContext: server.context },
  });
  expect(result).toMatchObject({ data: { document: { id: 'a', version: 1, source: { n: 1 } } } });
});
