import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));

const FENCED = /^( *)```(\w*)(.*)\n([^]*?)^\1```$/gm;

export type Page = ReturnType<typeof readPage>;
export type Block = Page['blocks'][number];

/** A Markdown file, by its path in the repository, as its fenced blocks and the prose around them. */
export function readPage(path: string) {
  const text = readFileSync(join(ROOT, path), 'utf8');
  const blocks = [...text.matchAll(FENCED)].map(({ 2: language, 3: info, 4: code, index }) => ({
    path,
    line: text.slice(0, index).split('\n').length,
    language,
    title: /title="(.*?)"/.exec(info)?.[1],
    code,
  }));
  return { path, blocks, prose: text.replace(FENCED, '') };
}

const docs = readdirSync(join(ROOT, 'docs'), { recursive: true }).filter((file) => file.endsWith('.md'));

export const TUTORIAL = 'docs/tutorial.md';

export const REACT_GUIDE = 'docs/guides/react.md';

export const PAGES = ['README.md', 'CONTRIBUTING.md', ...docs.map((file) => `docs/${file}`)].map(readPage);
