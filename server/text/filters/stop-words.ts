import type { Parameters } from '../parameters.ts';

const NAMED_LISTS = {
  _english_: `a an and are as at be but by for if in into is it no not of on or such that the their then there
    these they this to was will with`.split(/\s+/),
  _none_: [],
};

/** The `stopwords` parameter, with names such as `_english_` spelled out. */
export function readStopWords(parameters: Parameters, fallback: string): string[] {
  return (parameters.list('stopwords') ?? [fallback]).flatMap((word) =>
    /^_[a-z]+_$/.test(word) ? parameters.lookUp('stopwords', word, NAMED_LISTS) : word,
  );
}
