// Usage: node scripts/build.mjs [entry point under server/, without .ts]
import process from 'node:process';
import './setup.mjs';

// Imported late, because esbuild may not exist until the set-up has run.
const { bundle } = await import('./bundle.mjs');

try {
  await bundle(process.argv[2] ?? 'cli/main');
} catch (error) {
  const reportedByEsbuild = 'errors' in error;
  if (!reportedByEsbuild) throw error;
  process.exitCode = 1;
}
