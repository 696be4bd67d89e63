import { writeFileSync } from 'node:fs';
import { printSignatures } from './signatures.mjs';

for (const [path, text] of Object.entries(printSignatures())) writeFileSync(path, text);
