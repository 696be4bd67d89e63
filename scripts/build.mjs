// Usage: node scripts/build.mjs [entry point…]
import process from 'node:process';
import './setup.mjs';

// Imported late, because esbuild may not exist until the set-up has run.
const { bundle } = await import('./bundle.mjs');

try {
  const sources = process.argv.slice(2);
  for (const source of sources.length > 0 ? sources : ['server/cli/main.ts']) await bundle(source);
} catch (error) {
  const reportedByEsbuild = 'errors' in error;
  if (!reportedByEsbuild) throw error;
  process.exitCode = 1;
}
