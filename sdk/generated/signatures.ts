// Generated from the SDK's types by `npm run generate`. Do not edit.
import type { Signatures } from '../options.ts';

export const MODULE_CALLS: Signatures = {
  createClient: "value|apiKey fetch headers json onStale retries signal timeoutMillis url",
};

export const CLIENT_CALLS: Signatures = {
  bulk: "promise||atomic commit dryRun idempotencyKey refresh returnDocument timeout waitForActiveShards",
  getMany: "promise||fresh routing source",
  graphql: "promise||",
  index: "value|",
  resolveDate: "promise||bound field fiscalYearStart format index locale now timeZone type weekStart",
  with: "value|apiKey headers onStale retries signal timeoutMillis",
  withDates: "value",
};

export const INDEX_CALLS: Signatures = {
  accuracyTerms: "promise|||fresh routing",
  aggregate: "promise|aggregations fresh ignoreUnmapped pointInTime query stats timeout",
  bulk: "promise||atomic commit dryRun idempotencyKey refresh returnDocument timeout waitForActiveShards",
  changes: "iterator|after ignoreUnmapped query source",
  continueScroll: "promise||docValues fields highlight keepAlive matchedQueries position scriptFields source",
  count: "promise||fresh ignoreUnavailable ignoreUnmapped minScore pointInTime stats timeout",
  create: "promise||commit createOnly id idempotencyKey ifPrimaryTerm ifSeqNo refresh returnDocument routing script source timeout type version versionType waitForActiveShards",
  dateHistogram: "promise|extendedBounds field fiscalYearStart fixedInterval format fresh hardBounds ignoreUnmapped interval minCount missing offset order pointInTime query script stats timeZone timeout valueType weekStart",
  delete: "promise||commit idempotencyKey ifPrimaryTerm ifSeqNo refresh routing timeout type version versionType waitForActiveShards",
  exists: "promise||fresh routing",
  explain: "promise|after before first fresh ignoreUnavailable ignoreUnmapped last minScore offset plans pointInTime postFilter q query sort timeout",
  get: "promise||fresh routing source type version",
  getMany: "promise||fresh routing source",
  groups: "iterator|after aggregations first fresh ignoreUnmapped pointInTime query sources stats timeout",
  hits: "iterator|after afterValues allowNoIndexes collapse docValues facets fields first fresh highlight ignoreUnavailable ignoreUnmapped innerHits matchedQueries maxScore minScore pointInTime postFilter preferRecent q query scoreBy scriptFields sort source stats timeout trackScores",
  index: "promise||commit createOnly id idempotencyKey ifPrimaryTerm ifSeqNo refresh returnDocument routing script source timeout type version versionType waitForActiveShards",
  load: "promise||concurrency flushBytes flushCount flushMillis onFailure onProgress operation",
  openPointInTime: "promise|fresh ignoreUnavailable keepAlive",
  openScroll: "promise|allowNoIndexes docValues fields fresh highlight ignoreUnavailable ignoreUnmapped keepAlive matchedQueries minScore postFilter preferRecent q query scoreBy scriptFields size slice sort source stats timeout trackScores",
  scroll: "iterator|allowNoIndexes docValues fields fresh highlight ignoreUnavailable ignoreUnmapped keepAlive matchedQueries minScore postFilter preferRecent q query scoreBy scriptFields size slice sort source stats timeout trackScores",
  search: "promise|after afterValues aggregations allowNoIndexes before collapse docValues facets fields first fresh highlight ignoreUnavailable ignoreUnmapped innerHits last matchedQueries maxScore minScore offset pointInTime postFilter preferRecent q query scoreBy scriptFields sort source stats timeout totalCount trackScores",
  storedFields: "promise||fields fresh routing",
  suggestPhrases: "promise|||analyzer confidence fresh generators gramSize maxErrors mustMatch postTag preTag realWordErrorLikelihood separator size smoothing",
  suggestTerms: "promise|||accuracy analyzer fresh maxEdits maxInspections maxTermFreq minDocFreq minWordLength mode prefixLength size sort stringDistance",
  update: "promise||commit detectNoop doc docAsUpsert idempotencyKey ifPrimaryTerm ifSeqNo patch refresh returnDocument routing script scriptedUpsert source timeout type upsert version versionType waitForActiveShards",
  with: "value|apiKey headers onStale retries signal timeoutMillis",
};

export const ADMIN_NAMES = {
  client: "analyze cancelSearch checkIndexes clearScrolls closePointsInTime createApiKey deleteComponentTemplate deleteScript deleteTemplate getHealth getScript getSearchStats getServerSettings listAliases listApiKeys listComponentTemplates listIndexes listPointsInTime listRunningSearches listScripts listTemplates multiTermVectors putComponentTemplate putScript putTemplate reindex revokeApiKey updateAliases updateServerSettings",
  index: "analyze changeField createIndex deleteByQuery deleteIndex fieldCapabilities forceMerge getIndex multiTermVectors previewIndex previewRetention sizeInBytes termVectors termVectorsOf updateByQuery updateMapping updateSettings",
  tasks: "cancel get list rethrottle wait",
  followers: "copyAgain failures follow get list pause resume stop verify",
};
