import { KalendsError } from '../../common/errors.ts';
import { alwaysRestricts, type LeafKind } from '../kind.ts';
import { coversAllFields, fieldsOf } from '../text/fields.ts';
import { matchText } from '../text/match-fields.ts';
import {
  analyzedTextAsksFor,
  checkTextOptions,
  type FieldsText,
  type MultiMatchType,
} from '../text/options.ts';

interface MultiMatchQuery extends FieldsText {
  readonly type?: MultiMatchType;
  readonly tieBreaker?: number;
  readonly slop?: number;
}

declare module '../query.ts' {
  interface QueryMembers {
    multiMatch: MultiMatchQuery;
  }
}

export const MULTI_MATCH_KIND: LeafKind<'multiMatch'> = {
  resolve(query, resolution) {
    checkTextOptions(query, resolution);
    checkMultiMatch(query);
    const options = { ...query, lenient: query.lenient ?? coversAllFields(query.fields, resolution) };
    return matchText(fieldsOf(query.fields, 'equality', resolution), query.text, options, resolution);
  },
  field: () => undefined,
  fields: ({ fields }) => fields,
  compares: 'terms',
  asksFor: analyzedTextAsksFor,
  mayNegate: false,
  checkRestricts: alwaysRestricts,
  keyFilter: 'refused',
};

/** Refuses the options that a type has no use for, in Elasticsearch's words. */
function checkMultiMatch({ type = 'best_fields', slop, fuzziness }: MultiMatchQuery): void {
  const isExact = type === 'cross_fields' || type === 'phrase' || type === 'phrase_prefix';
  const option =
    type === 'bool_prefix' && slop ? 'slop' : isExact && fuzziness !== undefined ? 'fuzziness' : undefined;
  if (option === undefined) return;
  throw new KalendsError('INVALID_QUERY', `[${option}] not allowed for type [${type}].`, {
    field: option,
    hint: 'Leave it out, or choose another type.',
  });
}
