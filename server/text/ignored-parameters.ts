import type { PartParameters } from './parameters.ts';

// Elasticsearch passes over any parameter that a part does not know. Here that is an error, since it is usually a
// misspelling. These are the exceptions: options that only tune Lucene, and those that definitions have long carried
// although Elasticsearch does nothing with them.

type Reader = (parameters: PartParameters, name: string) => unknown;

const text: Reader = (parameters, name) => parameters.string(name);
const list: Reader = (parameters, name) => parameters.list(name);
const size: Reader = (parameters, name) => parameters.integer(name, 1, 1);
const side: Reader = (parameters, name) =>
  parameters.lookUp(name, parameters.string(name) ?? 'front', { front: true, back: true });

/** By the section and the type of a part. */
export const IGNORED_PARAMETERS: Readonly<Record<string, Readonly<Record<string, Reader>>>> = {
  'analyzer.custom': { stopwords: list },
  'analyzer.keyword': { buffer_size: size },
  'filter.edge_ngram': { token_chars: list },
  'filter.ngram': { side, token_chars: list },
  'filter.synonym': { tokenizer: text },
  'filter.synonym_graph': { tokenizer: text },
  'tokenizer.edge_ngram': { side },
  'tokenizer.keyword': { buffer_size: size },
  'tokenizer.ngram': { side },
  'tokenizer.path_hierarchy': { buffer_size: size },
};

export function checkIgnoredParameters(section: string, type: string, parameters: PartParameters): void {
  // Any part may name the version of Lucene that it was written for.
  const readers = { version: text, ...IGNORED_PARAMETERS[`${section}.${type}`] };
  for (const [name, read] of Object.entries(readers)) read(parameters, name);
}
