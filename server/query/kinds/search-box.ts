import { KalendsError } from '../../common/errors.ts';
import { isGlob } from '../../common/glob.ts';
import { quote } from '../../json/stringify.ts';
import type { Field } from '../../mapping/field.ts';
import { parentPath } from '../../mapping/paths.ts';
import { hasPositions } from '../../mapping/postings.ts';
import { MATCHES_NOTHING } from '../combine.ts';
import { ALL } from '../condition.ts';
import type { LeafKind } from '../kind.ts';
import type { Resolution } from '../resolution.ts';
import type { ResolvedQuery } from '../resolved.ts';
import type { Scope } from '../scope.ts';
import { matching } from '../score.ts';
import type { BoxField, SearchBox } from '../search-box/box.ts';
import { parseBox } from '../search-box/parse.ts';
import { type FieldReadings, readingsOf } from '../search-box/readings.ts';
import { defaultFieldsOf, named } from '../text/fields.ts';
import { requireStrings } from '../text/terms.ts';

interface SearchBoxQuery {
  readonly text: string;
  /** Names and wildcards, the most important first. */
  readonly fields?: readonly string[];
  /** True by default. The engine drops them, since that depends on all the indexes and on the rest of the query. */
  readonly dropWords?: boolean;
}

declare module '../query.ts' {
  interface QueryMembers {
    searchBox: SearchBoxQuery;
  }
}

/** Every cut of a word is analyzed without a pause, so long words count towards the limit on clauses too. */
const CHARACTERS_IN_A_CLAUSE = 8;

export const SEARCH_BOX_KIND: LeafKind<'searchBox'> = {
  resolve: resolveSearchBox,
  field: () => undefined,
  fields: ({ fields }) => fields,
  compares: 'terms',
  asksFor: () => 'some',
  mayNegate: false,
  checkRestricts() {
    throw new KalendsError(
      'INVALID_QUERY',
      'A "searchBox" guesses at what is meant, so it cannot choose the documents of a task.',
      { hint: 'Use "match" with the operator AND, or search first and name the hits with "ids".' },
    );
  },
  keyFilter: 'refused',
};

function resolveSearchBox(query: SearchBoxQuery, resolution: Resolution): ResolvedQuery {
  const ranks = query.fields?.length ? rankFields(query.fields, resolution) : rankDefaultFields(resolution);
  const parsed = parseBox(query.text);
  const { searched, words, excess } = parsed;
  if (words.length === 0) return matching(ALL);
  if (ranks.size === 0) return MATCHES_NOTHING;

  const analyses: { analyzers: Field['analyzers']; read: FieldReadings }[] = [];
  const fields = [...ranks].map(([field, rank]): BoxField => {
    const { analyzers } = field;
    const known = analyses.find(
      (other) => other.analyzers?.search === analyzers?.search && other.analyzers?.quote === analyzers?.quote,
    );
    const read = known?.read ?? readingsOf(parsed, analyzers);
    if (!known) analyses.push({ analyzers, read });
    const knowsOrder = !field.traits.isText || hasPositions(field);
    return { field, rank, readings: read.readings.filter(({ slots }) => knowsOrder || slots.length === 1) };
  });
  resolution.countClauses(
    words.length * analyses.length + Math.floor(searched.length / CHARACTERS_IN_A_CLAUSE),
  );

  // A field that leaves a stop word out cannot show whether a document has it.
  const stopWords = new Set(analyses.flatMap(({ read }) => read.stopWords));
  const required = [...words.keys()].filter((at) => !stopWords.has(at) || stopWords.size === words.length);
  const mayDropWords = query.dropWords ?? true;
  const box: SearchBox = { text: query.text, words, required, excess, fields, mayDropWords };
  return { condition: { kind: 'searchBox', box }, score: { kind: 'searchBox', box, boost: 1 } };
}

/** Each field with the position of the first name that stands for it. */
function rankFields(names: readonly string[], scope: Scope): Map<Field, number> {
  const ranks = new Map<Field, number>();
  for (const [rank, name] of names.entries())
    for (const field of fieldsNamed(name, scope)) if (!ranks.has(field)) ranks.set(field, rank);
  return ranks;
}

/** The index's default fields rank by their boosts. */
function rankDefaultFields(scope: Scope): Map<Field, number> {
  const defaults = defaultFieldsOf('equality', scope);
  if (!defaults) return rankFields(['*'], scope);
  const searched = new Set(withWords(defaults.map(({ field }) => field)));
  const kept = defaults.filter(({ field }) => searched.has(field));
  const boosts = [...new Set(kept.map(({ boost }) => boost))].sort((left, right) => right - left);
  return new Map(kept.map(({ field, boost }) => [field, boosts.indexOf(boost)]));
}

function fieldsNamed(name: string, scope: Scope): Field[] {
  if (/\^[\d.]+$/.test(name) && !scope.mapping.field(name)) {
    throw new KalendsError('INVALID_QUERY', `A search box takes no boost, as in ${quote(name)}.`, {
      field: 'fields',
      value: name,
      hint: 'List the most important field first.',
    });
  }
  const fields = named(name, 'equality', scope);
  if (!isGlob(name)) for (const field of fields) requireStrings(field, 'by a search box');
  return withWords(fields);
}

function withWords(fields: readonly Field[]): Field[] {
  const strings = fields.filter(({ traits }) => traits.isString);
  const paths = new Set(strings.map(({ path }) => path));
  // A keyword multi-field has the same words as its parent.
  return strings.filter(
    ({ isSubField, traits, path }) => !isSubField || traits.isText || !paths.has(parentPath(path)),
  );
}
