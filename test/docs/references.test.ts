import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { effectiveSettings } from '../../server/engine/catalog/index-settings.ts';
import { INDEX_LACKING, INDEX_TUNING } from '../../server/engine/catalog/settings/index-tables.ts';
import { SERVER_LACKING, SERVER_TUNING } from '../../server/engine/catalog/settings/server-tables.ts';
import { ERROR_CODES } from '../../server/common/errors.ts';
import { FIELD_TYPES } from '../../server/mapping/field-types.ts';
import { PARAMETER_NAMES } from '../../server/mapping/parameters.ts';
import { type Page, PAGES, readPage, ROOT, TUTORIAL } from './pages.ts';

/** As GitHub derives them from headings. */
function anchorsOf({ prose }: Page) {
  return [...prose.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function relativeLinksOf({ path, prose }: Page) {
  return [...prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(
    ([, file, anchor]) => ({ target: file ? posix.join(posix.dirname(path), file) : path, anchor }),
  );
}

function missingFrom(paths: string[], names: readonly string[]) {
  const prose = paths.map((path) => readPage(path).prose).join();
  return names.filter((name) => !prose.includes(`\`${name}\``));
}

test.for(PAGES)('the links of $path resolve', (page) => {
  const broken = relativeLinksOf(page).filter(
    ({ target, anchor }) =>
      !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(readPage(target)).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test("the README links to the manual's index, and that to every page", () => {
  const targetsOf = (path: string) => relativeLinksOf(readPage(path)).map(({ target }) => target);
  const [index, paths] = ['docs/README.md', PAGES.map(({ path }) => path)];
  expect(targetsOf('README.md')).toEqual(expect.arrayContaining([index, TUTORIAL, 'CONTRIBUTING.md']));
  expect(targetsOf(index)).toEqual(
    expect.arrayContaining(paths.filter((path) => path.startsWith('docs/') && path !== index)),
  );
});

test('the table of errors has exactly the codes of the server', () => {
  const rows = readPage('docs/reference/errors.md').prose.matchAll(/^\| `(\w+)` +\| (\d+) +\| (.*?) +\|$/gm);
  expect([...rows].map(([, code, status, description]) => [code, { status: +status, description }])).toEqual(
    Object.entries(ERROR_CODES),
  );
});

test('every type, mapping parameter and index setting is listed', () => {
  const settings = Object.keys(effectiveSettings({}));
  expect(missingFrom(['docs/reference/mappings.md'], FIELD_TYPES)).toEqual([]);
  expect(
    missingFrom(
      ['docs/reference/mappings.md', 'docs/reference/limits.md', 'docs/reference/elasticsearch-settings.md'],
      settings,
    ),
  ).toEqual([]);
  expect(missingFrom(['docs/reference/mappings.md', 'docs/reference/analysis.md'], PARAMETER_NAMES)).toEqual(
    [],
  );
  const kept = Object.keys({ ...INDEX_TUNING, ...INDEX_LACKING, ...SERVER_TUNING, ...SERVER_LACKING });
  expect(missingFrom(['docs/reference/elasticsearch-settings.md'], kept)).toEqual([]);
});
