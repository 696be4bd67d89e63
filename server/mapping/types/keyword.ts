import { mustBeFalse } from '../parameters.ts';
import { invalidValue, isInclusive, type ValueCodec } from '../value.ts';
import { type FieldTypeDescriptor, SCALAR_PARAMETERS } from './descriptor.ts';
import { isTooLongForTerm, MAX_TERM_BYTES, textCodec, toText } from './strings.ts';

/** A string that is indexed as one term, after its `normalizer` if it has one. */
export const keyword: FieldTypeDescriptor = {
  traits: ['isKeyword', 'isString', 'usesTerms', 'sortsAsString', 'isAggregatable'],
  valueKind: 'string',
  parameters: [
    ...SCALAR_PARAMETERS,
    'eager_global_ordinals',
    'ignore_above',
    'index_options',
    'normalizer',
    'normalizer_skip_store_original_value',
    'norms',
    'similarity',
  ],
  defaults: { index_options: 'docs' },
  readers: {
    index_options: (reader) => reader.choice(['docs'] as const),
    norms: (reader) => mustBeFalse(reader, 'Map the field as text.'),
  },
  codec: ({ ignore_above: ignoreAbove }, normalize) => keywordCodec(ignoreAbove, normalize),
};

function keywordCodec(ignoreAbove = Infinity, normalize = (text: string) => text): ValueCodec {
  return {
    ...textCodec,
    bound: (input, comparison) => ({ value: normalize(toText(input)), inclusive: isInclusive(comparison) }),
    read(input) {
      const given = toText(input);
      if (given.length > ignoreAbove) return undefined;
      const text = normalize(given);
      if (isTooLongForTerm(text)) {
        const hint = 'Set "ignore_above" on the field, or map it as text.';
        throw invalidValue(input, `is longer than the ${MAX_TERM_BYTES} bytes that a keyword may have`, hint);
      }
      return text;
    },
  };
}
