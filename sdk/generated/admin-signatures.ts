// Generated from the SDK's types by `npm run generate`. Do not edit.
import type { Signatures } from '../options.ts';

export const CLIENT_ADMIN_CALLS: Signatures = {
  analyze: "promise||analyzer charFilters explain field filters normalizer tokenizer",
  cancelSearch: "promise|",
  checkIndexes: "promise|index onProgress patienceMillis rebuild requestsPerSecond signal wait",
  clearScrolls: "promise|",
  closePointsInTime: "promise|",
  createApiKey: "promise|admin expiresAt expiresIn fields filter limits name read write",
  deleteComponentTemplate: "promise|",
  deleteScript: "promise|",
  deleteTemplate: "promise|",
  getHealth: "promise",
  getScript: "promise|",
  getSearchStats: "promise|groups index",
  getServerSettings: "promise",
  listAliases: "promise|",
  listApiKeys: "promise",
  listComponentTemplates: "promise|",
  listIndexes: "promise|",
  listPointsInTime: "promise",
  listRunningSearches: "promise",
  listScripts: "promise|",
  listTemplates: "promise|",
  multiTermVectors: "promise||fields filter fresh perFieldAnalyzer termStatistics tokens",
  putComponentTemplate: "promise|aliases createOnly mappings meta name settings version",
  putScript: "promise|context id lang source",
  putTemplate: "promise|aliases allowAutoCreate composedOf createOnly mappings meta name optionalComponents order patterns priority settings type version",
  reindex: "promise|batchSize conflicts copyMapping destination dryRun idempotencyKey live maxDocs maxFailures onProgress patienceMillis requestsPerSecond script signal slices source wait waitForActiveShards",
  revokeApiKey: "promise|",
  updateAliases: "promise|",
  updateServerSettings: "promise|autoCreateIndex defaultSearchTimeout destructiveRequiresName",
};

export const INDEX_ADMIN_CALLS: Signatures = {
  analyze: "promise||analyzer charFilters explain field filters normalizer tokenizer",
  changeField: "promise|||dryRun onProgress patienceMillis requestsPerSecond signal wait",
  createIndex: "promise|aliases mappings settings type",
  deleteByQuery: "promise|all batchSize conflicts dryRun idempotencyKey ignoreUnavailable maxDocs maxFailures onProgress patienceMillis query requestsPerSecond retryConflicts signal slice slices sort wait waitForActiveShards",
  deleteIndex: "promise|ignoreUnavailable",
  fieldCapabilities: "promise|fields ignoreUnavailable ignoreUnmapped includeUnmapped indexFilter",
  forceMerge: "promise|onlyExpungeDeletes",
  getIndex: "promise",
  multiTermVectors: "promise||fields filter fresh perFieldAnalyzer termStatistics tokens",
  previewIndex: "promise|template",
  previewRetention: "promise|field retention",
  sizeInBytes: "promise",
  termVectors: "promise||fields filter fresh perFieldAnalyzer routing termStatistics tokens version",
  termVectorsOf: "promise||fields filter fresh perFieldAnalyzer termStatistics tokens",
  updateByQuery: "promise|all batchSize conflicts dryRun idempotencyKey ignoreUnavailable maxDocs maxFailures onProgress patienceMillis query requestsPerSecond retryConflicts script signal slice slices sort wait waitForActiveShards",
  updateMapping: "promise||type",
  updateSettings: "promise|",
};

export const TASK_CALLS: Signatures = {
  cancel: "promise|",
  get: "promise|",
  list: "promise|after first kind status",
  rethrottle: "promise||",
  wait: "promise||onProgress patienceMillis signal",
};

export const FOLLOWER_CALLS: Signatures = {
  copyAgain: "promise||onProgress patienceMillis signal wait",
  failures: "promise||after first",
  follow: "promise|collection database exclude filter include index mappings onProgress patienceMillis requestsPerSecond settings signal wait",
  get: "promise|",
  list: "promise",
  pause: "promise|",
  resume: "promise|",
  stop: "promise|",
  verify: "promise||onProgress patienceMillis requestsPerSecond signal wait",
};
