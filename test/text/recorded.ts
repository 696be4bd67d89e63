import { readFileSync } from 'node:fs';

/** Cases whose expected values are what OpenSearch 2.19.6 answered, one to a line. */
export const recorded = (name: string, testFile = import.meta.url) =>
  readFileSync(new URL(`recorded/${name}.jsonl`, testFile), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
