import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, test } from 'vitest';
import { parseJson } from '../../server/json/parse.ts';

const SHARED = fileURLToPath(new URL('../../../shared/', import.meta.url));

/** A path in the optional folder of outside test data, which stands beside the checkout. */
export const sharedPath = (path: string) => SHARED + path;

/** Declares tests on a file of outside data, or one skipped test that says that it is absent. */
export function describeShared(title: string, path: string, declare: (file: string) => void) {
  if (existsSync(sharedPath(path))) describe(title, () => declare(sharedPath(path)));
  else test.skip(`${title}: skipped, because ../shared/${path} is absent`, () => {});
}

/** Reads a table of cases, keeping 64-bit integers and `1.0` exact. */
export const readCases = (file: string) => parseJson(readFileSync(file, 'utf8')) as any[];
