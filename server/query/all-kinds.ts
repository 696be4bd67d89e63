import type { QueryKind } from './kind.ts';
import { BOOL_KIND } from './kinds/bool.ts';
import { CONSTANT_SCORE_KIND } from './kinds/constant-score.ts';
import { DIS_MAX_KIND } from './kinds/dis-max.ts';
import { DISTANCE_FEATURE_KIND } from './kinds/distance-feature.ts';
import { EXISTS_KIND } from './kinds/exists.ts';
import { BOOSTING_KIND, FUNCTION_SCORE_KIND, SCRIPT_SCORE_KIND } from './kinds/function-score.ts';
import { FUZZY_KIND } from './kinds/fuzzy.ts';
import { GEO_BOUNDING_BOX_KIND, GEO_DISTANCE_KIND, GEO_POLYGON_KIND } from './kinds/geo.ts';
import { IDS_KIND } from './kinds/ids.ts';
import { KNN_KIND } from './kinds/knn.ts';
import { MATCH_ALL_KIND, MATCH_NONE_KIND } from './kinds/match-all.ts';
import {
  MATCH_BOOL_PREFIX_KIND,
  MATCH_KIND,
  MATCH_PHRASE_KIND,
  MATCH_PHRASE_PREFIX_KIND,
} from './kinds/match.ts';
import { MORE_LIKE_THIS_KIND } from './kinds/more-like-this.ts';
import { MULTI_MATCH_KIND } from './kinds/multi-match.ts';
import { NESTED_KIND } from './kinds/nested.ts';
import { PREFIX_KIND, REGEXP_KIND, WILDCARD_KIND } from './kinds/pattern.ts';
import { PINNED_KIND } from './kinds/pinned.ts';
import { QUERY_STRING_KIND } from './kinds/query-string.ts';
import { RANGE_KIND } from './kinds/range.ts';
import { RRF_KIND } from './kinds/rrf.ts';
import { SCRIPT_KIND } from './kinds/script.ts';
import { SEARCH_BOX_KIND } from './kinds/search-box.ts';
import { SIMPLE_QUERY_STRING_KIND } from './kinds/simple-query-string.ts';
import { TERM_KIND } from './kinds/term.ts';
import { TERMS_LOOKUP_KIND } from './kinds/terms-lookup.ts';
import { TERMS_SET_KIND } from './kinds/terms-set.ts';
import { TERMS_KIND } from './kinds/terms.ts';
import { TIME_OF_DAY_KIND } from './kinds/time-of-day.ts';
import type { Query, QueryKindName } from './query.ts';

export const QUERY_KINDS: { readonly [Kind in QueryKindName]: QueryKind<Kind> } = {
  matchAll: MATCH_ALL_KIND,
  matchNone: MATCH_NONE_KIND,
  ids: IDS_KIND,
  term: TERM_KIND,
  terms: TERMS_KIND,
  termsLookup: TERMS_LOOKUP_KIND,
  range: RANGE_KIND,
  timeOfDay: TIME_OF_DAY_KIND,
  geoDistance: GEO_DISTANCE_KIND,
  geoBoundingBox: GEO_BOUNDING_BOX_KIND,
  geoPolygon: GEO_POLYGON_KIND,
  exists: EXISTS_KIND,
  prefix: PREFIX_KIND,
  wildcard: WILDCARD_KIND,
  regexp: REGEXP_KIND,
  fuzzy: FUZZY_KIND,
  match: MATCH_KIND,
  matchBoolPrefix: MATCH_BOOL_PREFIX_KIND,
  matchPhrase: MATCH_PHRASE_KIND,
  matchPhrasePrefix: MATCH_PHRASE_PREFIX_KIND,
  multiMatch: MULTI_MATCH_KIND,
  queryString: QUERY_STRING_KIND,
  simpleQueryString: SIMPLE_QUERY_STRING_KIND,
  searchBox: SEARCH_BOX_KIND,
  moreLikeThis: MORE_LIKE_THIS_KIND,
  bool: BOOL_KIND,
  constantScore: CONSTANT_SCORE_KIND,
  disMax: DIS_MAX_KIND,
  nested: NESTED_KIND,
  knn: KNN_KIND,
  rrf: RRF_KIND,
  functionScore: FUNCTION_SCORE_KIND,
  scriptScore: SCRIPT_SCORE_KIND,
  boosting: BOOSTING_KIND,
  pinned: PINNED_KIND,
  distanceFeature: DISTANCE_FEATURE_KIND,
  script: SCRIPT_KIND,
  termsSet: TERMS_SET_KIND,
};

export const kindOf = <Kind extends QueryKindName>(query: Query<Kind>): QueryKind<Kind> =>
  QUERY_KINDS[query.kind];
