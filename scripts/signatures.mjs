// What each call of the SDK takes, read from its types by the compiler. sdk/options.ts checks calls against it.
import { join } from 'node:path';
import ts from 'typescript';
import { root } from './outputs.mjs';

const HEADER = `// Generated from the SDK's types by \`npm run generate\`. Do not edit.
import type { Signatures } from '../options.ts';
`;
const RESULTS = { Promise: 'promise', AsyncGenerator: 'iterator' };

/** The text of each file, by its path. The calls of sdk/admin.ts have their own, which is loaded with them. */
export function printSignatures() {
  const entries = ['sdk/index.ts', 'sdk/admin.ts'].map((path) => join(root, path));
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const program = ts.createProgram(entries, { ...options, types: [] });
  const checker = program.getTypeChecker();
  const exported = entries.flatMap((entry) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))),
  );
  function find(name) {
    const found = exported.find((symbol) => symbol.name === name);
    return found.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(found) : found;
  }
  const membersOf = (name) => checker.getDeclaredTypeOfSymbol(find(name)).getProperties();
  const namesOf = (members) => members.map(({ name }) => name).sort();
  const without = (members, others) => members.filter(({ name }) => !namesOf(others).includes(name));
  const printTables = (tables) =>
    Object.entries(tables).map(([name, members]) => {
      const rows = members.flatMap((member) => printCall(checker, member)).sort();
      return `export const ${name}: Signatures = {\n${rows.join('')}};\n`;
    });

  const admin = {
    client: membersOf('ClientAdminCalls'),
    index: membersOf('IndexAdminCalls'),
    tasks: membersOf('Tasks'),
    followers: membersOf('Followers'),
  };
  const names = Object.entries(admin).map(([key, members]) => `  ${key}: "${namesOf(members).join(' ')}",\n`);
  return {
    'sdk/generated/signatures.ts': [
      HEADER,
      ...printTables({
        MODULE_CALLS: [find('createClient')],
        CLIENT_CALLS: without(membersOf('Client'), admin.client),
        INDEX_CALLS: without(membersOf('IndexClient'), admin.index),
      }),
      `export const ADMIN_NAMES = {\n${names.join('')}};\n`,
    ].join('\n'),
    'sdk/generated/admin-signatures.ts': [
      HEADER,
      ...printTables({
        CLIENT_ADMIN_CALLS: admin.client,
        INDEX_ADMIN_CALLS: admin.index,
        TASK_CALLS: admin.tasks,
        FOLLOWER_CALLS: admin.followers,
      }),
    ].join('\n'),
  };
}

/** A call with overloads takes what any of them takes. A member that is no function has no row. */
function printCall(checker, member) {
  const overloads = checker.getTypeOfSymbol(member).getCallSignatures();
  if (overloads.length === 0) return [];
  const parameters = [];
  for (const overload of overloads) {
    for (const [position, parameter] of overload.parameters.entries()) {
      const type = checker.getTypeOfSymbol(parameter);
      // Options may come in several shapes, such as with a field or with a script.
      const shapes = parameter.name === 'options' && type.isUnion() ? type.types : [type];
      const found = shapes.flatMap((shape) => optionNames(checker, shape) ?? []);
      const names = found.length > 0 ? found : null;
      parameters[position] = names && [...new Set([...(parameters[position] ?? []), ...names])].sort();
    }
  }
  const returns = RESULTS[overloads[0].getReturnType().symbol?.name] ?? 'value';
  const parts = [returns, ...parameters.map((names) => names?.join(' ') ?? '')];
  return [`  ${member.name}: "${parts.join('|')}",\n`];
}

/** Null for a parameter that is not an object of named options, such as an id, a list, a document or a query. */
function optionNames(checker, declared) {
  const type = (checker.getBaseConstraintOfType(declared) ?? declared).getNonNullableType();
  const isObject = type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
  if (!isObject || checker.getIndexInfosOfType(type).length > 0) return null;
  const names = type.getProperties().map(({ name }) => name);
  return names.length > 0 ? names : null;
}
