import { KalendsError } from '../../../common/errors.ts';
import { isJsonObject, type JsonObject, type JsonValue } from '../../../json/value.ts';

export type GramLimits = Readonly<Record<'max_ngram_diff' | 'max_shingle_diff', number>>;

/** Throws if the sizes of an `ngram` or a `shingle` among an index's tokenizers and filters lie too far apart. */
export function checkGramsOfAnalysis(analysis: JsonObject, limits: GramLimits): void {
  for (const section of ['tokenizer', 'filter']) {
    const definitions = analysis[section];
    for (const [name, definition] of Object.entries(isJsonObject(definitions) ? definitions : {}))
      checkGrams(`analysis.${section}.${name}`, definition, limits);
  }
}

/** The same for one part. A size that is no number is left for the part's own reader to refuse. */
export function checkGrams(path: string, definition: JsonValue | undefined, limits: GramLimits): void {
  if (!isJsonObject(definition) || (definition.type !== 'ngram' && definition.type !== 'shingle')) return;
  const size = (name: string, byDefault: number): number => Number(definition[name] ?? byDefault);
  // Elasticsearch counts single words as one more size of shingle.
  const unigrams = definition.output_unigrams === false || definition.output_unigrams === 'false' ? 0 : 1;
  const [setting, difference] =
    definition.type === 'ngram'
      ? (['max_ngram_diff', size('max_gram', 2) - size('min_gram', 1)] as const)
      : (['max_shingle_diff', size('max_shingle_size', 2) - size('min_shingle_size', 2) + unigrams] as const);
  if (!(difference > limits[setting])) return;
  const message = `The sizes of "${path}" differ by ${difference}, and the index allows ${limits[setting]}.`;
  throw new KalendsError('LIMIT_EXCEEDED', message, {
    field: path,
    hint: `Bring them closer together, or raise the setting "${setting}".`,
  });
}
