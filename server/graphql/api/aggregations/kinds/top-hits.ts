import { hitsIn } from '../../../../engine/aggregations/result.ts';
import { builder } from '../../../builder.ts';
import { SourceFilterInput, toSourceFilter } from '../../document.ts';
import { detailsOf } from '../../hit-edge.ts';
import { InnerHitsRef, type List } from '../../inner-hits.ts';
import { SortInput, toSortClause } from '../../search-inputs.ts';
import { aggregationField } from '../field.ts';

export const topHits = aggregationField('topHits', {
  description: 'The first few of the documents, or inside `nested` of the items.',
  output: {
    type: InnerHitsRef,
    read(results, name): List {
      const { search, filter, ...list } = hitsIn(results, name);
      return { name, filter, details: detailsOf(search, list.hits), start: 0, ...list };
    },
  },
  args: builder.args((t) => ({
    first: t.int({ description: 'How many, 3 by default. With `offset` it may come to 100.' }),
    offset: t.int({ description: 'How many to skip.' }),
    sort: t.field({ type: [SortInput], description: "By the search's score by default." }),
    trackScores: t.boolean({ description: 'Score them even if the sort does not use `_score`.' }),
    source: t.field({ type: SourceFilterInput, description: 'Which parts of each source to return.' }),
  })),
  toOptions: ({ sort, source, ...rest }) => ({
    ...rest,
    sort: sort?.map(toSortClause),
    source: toSourceFilter(source),
  }),
});
