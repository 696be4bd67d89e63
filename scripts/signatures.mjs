// What each call of the SDK takes, read from its types by the compiler. sdk/options.ts checks calls against it.
import { join } from 'node:path';
import ts from 'typescript';
import { root } from './outputs.mjs';

export const SIGNATURES_FILE = 'sdk/generated/signatures.ts';

const HEADER = `// Generated from the SDK's types by \`npm run generate\`. Do not edit.
import type { Signatures } from '../options.ts';
`;
const RESULTS = { Promise: 'promise', AsyncGenerator: 'iterator' };

export function printSignatures() {
  const entry = join(root, 'sdk/index.ts');
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const program = ts.createProgram([entry], { ...options, types: [] });
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const find = (name) => checker.getAliasedSymbol(exported.find((symbol) => symbol.name === name));
  const membersOf = (name) => checker.getDeclaredTypeOfSymbol(find(name)).getProperties();

  const tables = {
    MODULE_CALLS: [find('createClient')],
    CLIENT_CALLS: membersOf('Client'),
    INDEX_CALLS: membersOf('IndexClient'),
    TASK_CALLS: membersOf('Tasks'),
    FOLLOWER_CALLS: membersOf('Followers'),
  };
  const printed = Object.entries(tables).map(([name, members]) => {
    const rows = members.flatMap((member) => printCall(checker, member)).sort();
    return `export const ${name}: Signatures = {\n${rows.join('')}};\n`;
  });
  return [HEADER, ...printed].join('\n');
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
