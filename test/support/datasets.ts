import { readFileSync } from 'node:fs';

/** A JSON file of the vega-datasets package. */
export function readDataset<Content = any>(file: string): Content {
  return JSON.parse(
    readFileSync(new URL(`../../node_modules/vega-datasets/data/${file}`, import.meta.url), 'utf8'),
  );
}
