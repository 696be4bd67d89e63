import { join, posix, relative, sep } from 'node:path';
import { root, unlessFresh } from './outputs.mjs';

const ENTRIES = ['server/index.ts', 'sdk/index.ts', 'sdk/nodes.ts', 'sdk/clients.ts', 'sdk/without-bson.ts'];

/** The SDK goes into both packages. The server's declarations lie as deep as their sources, to find it. */
const placesOf = (path) =>
  path.startsWith('sdk/')
    ? [path.replace('sdk/', 'dist/sdk/'), path.replace('sdk/', 'sdk/dist/')]
    : [path.replace('server/', 'dist/types/')];

/** Compiles the SDK, and declares the types of the packages' exports. Checking them is left to `npm run typecheck`. */
export function compile() {
  return unlessFresh('compile', ['dist/sdk', 'dist/types', 'sdk/dist'], async () => {
    const { default: ts } = await import('typescript');
    const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
    const program = ts.createProgram(
      ENTRIES.map((path) => join(root, path)),
      {
        ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
        noEmit: false,
        noCheck: true,
        declaration: true,
        rewriteRelativeImportExtensions: true,
      },
    );

    // Only what the entries lead to is emitted, and a set's iterator visits what is added on the way.
    const sources = new Set(ENTRIES);
    const outputs = [];
    for (const source of sources) {
      const keep = (file, text) => {
        for (const { fileName } of ts.preProcessFile(text).importedFiles) {
          const imported = posix.join(posix.dirname(source), fileName.replace(/\.js$/, '.ts'));
          if (fileName.startsWith('.')) sources.add(imported);
        }
        // TypeScript leaves `.ts` in the imports of a declaration.
        const contents = text.replace(/((?:from |import ?\(?)['"]\.[^'"]*)\.ts(['"])/g, '$1.js$2');
        outputs.push(...placesOf(fromRoot(file)).map((path) => ({ path, contents })));
      };
      const isBundled = source.startsWith('server/');
      const file = program.getSourceFile(join(root, source));
      const { emitSkipped, diagnostics } = program.emit(file, keep, undefined, isBundled);
      if (emitSkipped) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
    }
    return { inputs: program.getSourceFiles().map(({ fileName }) => fromRoot(fileName)), outputs };
  });
}

const fromRoot = (file) => relative(root, file).replaceAll(sep, '/');
