// The public surface of the SDK.
export type {
  Aggregated,
  AggregateOptions,
  Aggregation,
  Aggregations,
  DateBucket,
  DateHistogramOptions,
  Group,
  GroupsOptions,
} from './aggregation-types.ts';
export type { AsRead } from './as-read.ts';
export type { DeleteByQueryOptions, ReindexOptions, UpdateByQueryOptions } from './by-query.ts';
export type {
  Alias,
  ComponentTemplate,
  Health,
  IndexInfo,
  IndexPreview,
  RetentionPreview,
  ServerSettings,
  Template,
} from './catalog.ts';
export type { Change, ChangesOptions } from './changes.ts';
export type { CheckIndexesOptions } from './check.ts';
export type { Client, IndexClient, ResolvedDate, ResolveDateOptions } from './client.ts';
export { createClient } from './create-client.ts';
export type {
  AccuracyTerm,
  Document,
  DocumentResult,
  GetManyOptions,
  GetOptions,
  Id,
  Version,
} from './documents.ts';
export {
  ConnectionError,
  type Failure,
  isKalendsError,
  KalendsError,
  type ScriptPosition,
} from './errors.ts';
export type { FacetValue } from './facets.ts';
export type { ChangeFieldOptions } from './fields.ts';
export type {
  CopyOptions,
  Follower,
  FollowerFailure,
  Followers,
  FollowOptions,
  VerifyFollowerOptions,
} from './followers.ts';
export type {
  ErrorCode,
  GeoBoxInput,
  GeoPointInput,
  HighlightInput,
  PatchStepInput,
  QueryInput,
  ScriptInput,
  SortInput,
  SourceFilterInput,
} from './generated/operations.ts';
export type { InnerHit, InnerHits, InnerHitsOptions } from './inner-hits.ts';
export type { JsonCodec } from './json.ts';
export type { ApiKey, CreatedApiKey } from './keys.ts';
export type { LoadFailure, LoadOptions, LoadProgress, LoadResult, LoadSource } from './load.ts';
export type { StoredScript } from './scripts.ts';
export type { Capabilities, CapabilitiesOptions } from './field-capabilities.ts';
export type { PointInTime, PointInTimeOptions } from './points-in-time.ts';
export type { ContinueScrollOptions, ScrollHit, ScrollOptions, ScrollPage } from './scrolls.ts';
export type { RunningSearch, SearchStats } from './search-control.ts';
export type {
  CountOptions,
  ExplainOptions,
  Explanation,
  Hit,
  HitsOptions,
  SearchOptions,
  SearchResult,
} from './search.ts';
export type {
  PhraseSuggestion,
  PhraseSuggestOptions,
  TermSuggestOptions,
  WordSuggestions,
} from './suggestions.ts';
export { type Task, TaskError } from './task.ts';
export type { TaskOptions, Tasks, WaitOptions } from './tasks.ts';
export type {
  Analysis,
  AnalyzeOptions,
  TermVectorOptions,
  TermVectors,
  TermVectorsResult,
  Token,
} from './text.ts';
export type { CallOptions, ClientOptions } from './transport.ts';
export type { TypedAggregations } from './typed/aggregations.ts';
export type { TypedClient, TypedIndexClient, TypedSearchClient } from './typed/client.ts';
export type { WithDates } from './typed/dates.ts';
export type { TypedQuery, TypedSort } from './typed/query.ts';
export type {
  BulkItem,
  BulkOperation,
  BulkOptions,
  BulkResult,
  DeleteOptions,
  IndexOptions,
  SampleChange,
  UpdateOptions,
  Written,
} from './writes.ts';
