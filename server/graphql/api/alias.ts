import type { Alias } from '../../engine/catalog/catalog.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { fromQuery, QueryInput, toQuery } from './query.ts';

const FILTER = 'Searches through the alias see only the documents that match.';
const WRITE_INDEX =
  'Whether writes to the alias go to this index. By default they do when it is the only one.';
const INDEX_ROUTING = 'The routing value of writes through the alias.';
const SEARCH_ROUTING = 'Kept for Elasticsearch clients. It has no effect, as routing never hides a document.';

export const AliasInput = builder.inputType('AliasInput', {
  description: 'Another name for an index.',
  fields: (t) => ({
    name: t.string({
      required: true,
      description: "In a template, `{index}` stands for the new index's name.",
    }),
    filter: t.field({ type: QueryInput, description: FILTER }),
    isWriteIndex: t.boolean({ description: WRITE_INDEX }),
    indexRouting: t.string({ description: INDEX_ROUTING }),
    searchRouting: t.string({ description: SEARCH_ROUTING }),
  }),
});

export function toAlias(input: typeof AliasInput.$inferInput): Alias {
  return { ...withoutNulls(input), filter: input.filter ? toQuery(input.filter) : undefined };
}

export const AliasRef = builder.objectRef<Alias & { index?: string }>('Alias').implement({
  description: 'Another name for an index. Several indexes may share one.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'The name of the alias.' }),
    index: t.exposeString('index', {
      nullable: true,
      description: 'The index that has it. Null in a template.',
    }),
    filter: t.field({
      type: 'JSON',
      nullable: true,
      description: `${FILTER} In the shape of QueryInput.`,
      resolve: ({ filter }) => filter && fromQuery(filter),
    }),
    isWriteIndex: t.exposeBoolean('isWriteIndex', { nullable: true, description: WRITE_INDEX }),
    indexRouting: t.exposeString('indexRouting', { nullable: true, description: INDEX_ROUTING }),
    searchRouting: t.exposeString('searchRouting', { nullable: true, description: SEARCH_ROUTING }),
  }),
});
