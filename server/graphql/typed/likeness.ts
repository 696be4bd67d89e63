import type { Query } from '../../query/query.ts';
import { givenConditions, type WhereMember } from './operators.ts';
import { type SchemaBuild, textFieldsPart } from './schema-build.ts';
import { sharedInput } from './shared-input.ts';

interface LikeFilter {
  readonly ids?: string[];
  readonly text?: string;
  readonly fields?: string[];
}

/** The `_like` of a `where`: a `moreLikeThis` with its defaults. */
export function likeCondition(build: SchemaBuild): WhereMember {
  return {
    name: '_like',
    type: sharedInput(
      build.builder,
      build.ownName('LikeFilter'),
      'Examples, of which the most telling words are sought.',
      () => [
        {
          name: 'ids',
          type: 'ID',
          isList: true,
          description: 'Stored documents. They do not match themselves.',
        },
        { name: 'text', type: 'String', description: 'Any text.' },
        ...textFieldsPart(build, 'Where to look for the words. All by default.'),
      ],
    ),
    description: 'Resembles some documents or a text, in its text and keyword fields.',
    clauses(given: LikeFilter) {
      const { ids, text, fields }: LikeFilter = givenConditions(given, '_like', ['fields']);
      if (ids === undefined && text === undefined) return [];
      const like = [...(ids ?? []).map((id) => ({ id })), ...(text === undefined ? [] : [{ text }])];
      const query: Query = like.length === 0 ? { kind: 'matchNone' } : { kind: 'moreLikeThis', like, fields };
      return [{ query, scores: true }];
    },
  };
}
