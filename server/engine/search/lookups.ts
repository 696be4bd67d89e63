import { KalendsError } from '../../errors.ts';
import { parseStoredJson } from '../../json/parse.ts';
import { quote } from '../../json/stringify.ts';
import type { JsonValue } from '../../json/value.ts';
import { valuesAt } from '../../json/values-at.ts';
import { Lookups, type TermSearch } from '../../query/lookups.ts';
import type { TermsLookup } from '../../query/query.ts';
import { aggregateMatches } from '../../store/search/scan.ts';
import { findTerms } from '../../store/search/term-dictionary.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import type { Catalog, IndexDefinition } from '../catalog/catalog.ts';
import { resolveOneIndex } from '../catalog/resolve.ts';
import { routingFor } from '../documents/routing.ts';

/** How many of an index's terms one query may bring into the server, to test them there. */
const MAX_CANDIDATES = 250_000;

/** Where lookups are answered: one index, and its neighbours, at one moment. A `Target` is one. */
export interface LookupSite {
  readonly snapshot: Snapshot;
  readonly catalog: Catalog;
  readonly index: IndexDefinition;
}

/** Runs `resolve`, which must be pure. If it asks about the stored documents, it runs again with the answers. */
export async function withLookups<Result>(
  site: LookupSite,
  resolve: (lookups: Lookups) => Result,
): Promise<Result> {
  const lookups = new Lookups();
  const result = resolve(lookups);
  if (!lookups.terms.isOpen && !lookups.values.isOpen) return result;
  await lookups.terms.answerWith(termReader(site));
  await lookups.values.answerWith((lookup) => readValues(site, lookup));
  return resolve(lookups);
}

function termReader(site: LookupSite): (search: TermSearch) => Promise<string[]> {
  let room = MAX_CANDIDATES;
  return async (search) => {
    const terms = await findTerms(site, search, Math.min(search.limit ?? Infinity, room + 1));
    room -= terms.length;
    if (room >= 0) return terms;
    throw new KalendsError(
      'LIMIT_EXCEEDED',
      `The query would have to test more than ${MAX_CANDIDATES} terms of index "${site.index.name}".`,
      {
        index: site.index.name,
        hint: 'Give fuzzy terms a "prefixLength", and start regular expressions with plain characters.',
      },
    );
  };
}

/** A document that is missing has no values. */
async function readValues(
  { snapshot, catalog }: LookupSite,
  { index: name, id, path, routing }: TermsLookup,
): Promise<JsonValue[]> {
  const named = resolveOneIndex(catalog, name);
  routingFor(named, id, routing);
  const { index } = named;
  if (index.mapping.options._source?.enabled === false) {
    throw new KalendsError(
      'INVALID_QUERY',
      `${quote(path)} cannot be looked up in index "${index.name}", whose source is disabled.`,
      {
        index: index.name,
        hint: 'Keep the values in an index that has its source.',
      },
    );
  }
  const [row] = await aggregateMatches<{ src: string }>(
    { snapshot, index, condition: { kind: 'ids', ids: [id] } },
    [{ $project: { src: 1 } }],
  );
  return row ? valuesAt(parseStoredJson(row.src), path).filter((value) => value !== null) : [];
}
