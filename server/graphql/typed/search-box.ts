import { withoutNulls } from '../arguments.ts';
import { typeName } from './names.ts';
import { givenConditions, type WhereClause, type WhereMember } from './operators.ts';
import { defineInput } from './parts.ts';
import { type SchemaBuild, textFieldsPart } from './schema-build.ts';

interface Box {
  readonly text?: string;
  readonly fields?: string[] | null;
  readonly dropWords?: boolean | null;
}

const TEXT = "A search box's text. Its words may have typos. Blank is no condition.";

function boxClauses({ text = '', ...options }: Box): WhereClause[] {
  if (text.trim() === '') return [];
  return [{ query: { kind: 'searchBox', text, ...withoutNulls(options) }, scores: true }];
}

/** The `_search` of a `where`, and `_searchBox`, which takes options too. */
export function searchBoxConditions(build: SchemaBuild): WhereMember[] {
  return [
    {
      name: '_search',
      type: 'String',
      description: `${TEXT} It searches the index's default fields, or else all text and keyword fields.`,
      clauses: (text: string) => boxClauses({ text }),
    },
    {
      name: '_searchBox',
      type: defineInput(build.builder, typeName(build.name, 'SearchBox'), 'A search box.', () => [
        { name: 'text', type: 'String', description: TEXT },
        ...textFieldsPart(build, 'The most important first. All by default.'),
        {
          name: 'dropWords',
          type: 'Boolean',
          description: 'Whether a search that would find nothing drops some words. True by default.',
        },
      ]),
      description: 'As `_search`, with options.',
      clauses: (given: Box) => boxClauses(givenConditions(given, '_searchBox', ['fields', 'dropWords'])),
    },
  ];
}
