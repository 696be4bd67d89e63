// Generated from schema.graphql and sdk/operations/ by `npm run generate`. Do not edit.
/** Internal type. DO NOT USE DIRECTLY. */
type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
/** Internal type. DO NOT USE DIRECTLY. */
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
import { mutation, operation } from '../operation.ts';
/** A size of bucket under which dates and times are counted. Buckets are in UTC. */
export type Accuracy =
  /** A hundred years, such as 1900 to 1999. */
  | 'CENTURY'
  /** One day. */
  | 'DAY'
  /** Ten years, such as 1990 to 1999. */
  | 'DECADE'
  /** One hour. */
  | 'HOUR'
  /** A thousand years, such as 2000 to 2999. */
  | 'MILLENNIUM'
  /** One minute. */
  | 'MINUTE'
  /** A calendar month. */
  | 'MONTH'
  /** One second. */
  | 'SECOND'
  /** A calendar year. */
  | 'YEAR';

/** Gives indexes an alias, or replaces theirs of that name. */
export type AddAliasInput = {
  /** The alias. */
  alias: AliasInput;
  /** Names of indexes, or wildcards. */
  index: Array<string>;
};

/** One step of a change to aliases. */
export type AliasActionInput =
  {   /** Adds an alias. */
  add: AddAliasInput; remove?: never; removeIndex?: never; }
  |  { add?: never;   /** Removes aliases. */
  remove: RemoveAliasInput; removeIndex?: never; }
  |  { add?: never; remove?: never;   /** Deletes these indexes with their documents, so that an alias can take their name. A wildcard is refused, unless the server setting `destructiveRequiresName` is false. */
  removeIndex: Array<string>; };

/** Another name for an index. */
export type AliasInput = {
  /** Searches through the alias see only the documents that match. */
  filter?: QueryInput | null | undefined;
  /** The routing value of writes through the alias. */
  indexRouting?: string | null | undefined;
  /** Whether writes to the alias go to this index. By default they do when it is the only one. */
  isWriteIndex?: boolean | null | undefined;
  /** In a template, `{index}` stands for the new index's name. */
  name: string;
  /** Kept for Elasticsearch clients. It has no effect, as routing never hides a document. */
  searchRouting?: string | null | undefined;
};

/** A key's own limits. Only an admin of `*` can give more than it has itself. */
export type ApiKeyLimitsInput = {
  /** In the database. By default a tenth of `maxOpenScrolls`. */
  openScrolls?: number | null | undefined;
  /** On each server. By default a quarter of `maxRequestsInFlight`. */
  requestsInFlight?: number | null | undefined;
  /** On each server. By default `maxKeyRate` for a key with a filter or fields, and else unlimited. */
  requestsPerSecond?: number | null | undefined;
  /** On each server. By default a tenth of `maxSubscriptions`. */
  subscriptions?: number | null | undefined;
};

/** Combines queries. */
export type BoolQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** All must match. */
  filter?: Array<QueryInput> | null | undefined;
  /** How many of `should` must match: `2`, `-1`, `"75%"` or `"3<90%"`. */
  minimumShouldMatch?: number | string | null | undefined;
  /** All must match, and they add to the score. */
  must?: Array<QueryInput> | null | undefined;
  /** None may match. */
  mustNot?: Array<QueryInput> | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** They add to the score. One must match if there is no `must` or `filter`. */
  should?: Array<QueryInput> | null | undefined;
};

/** How the functions' factor and the query's score make the final score. */
export type BoostMode =
  /** Their mean. */
  | 'AVG'
  /** The higher. */
  | 'MAX'
  /** The lower. */
  | 'MIN'
  /** Their product. A query that only filters counts as 1. */
  | 'MULTIPLY'
  /** The factor alone. */
  | 'REPLACE'
  /** Their sum. */
  | 'SUM';

/** Lowers the scores of some matches, and keeps them. */
export type BoostingQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** Which matches score less. */
  negative: QueryInput;
  /** Multiplies their scores. Usually from 0 to 1. */
  negativeBoost: number;
  /** What must match. */
  positive: QueryInput;
};

/** The documents of one bucket. */
export type BucketFilterInput = {
  /** A name for the bucket, which no other has. */
  key: string;
  /** What they match. */
  query: QueryInput;
};

/** What buckets can be ordered by. */
export type BucketMeasure =
  /** The mean of `field`. */
  | 'AVG'
  /** The number of distinct values in `field`. */
  | 'CARDINALITY'
  /** The number of documents. */
  | 'COUNT'
  /** The bucket's key. */
  | 'KEY'
  /** The highest value in `field`. */
  | 'MAX'
  /** The median of `field`. */
  | 'MEDIAN'
  /** The median absolute deviation of `field`. */
  | 'MEDIAN_ABSOLUTE_DEVIATION'
  /** The lowest value in `field`. */
  | 'MIN'
  /** The percentile of `field` at `percent`. */
  | 'PERCENTILE'
  /** The percent of the values in `field` that are at most `value`. */
  | 'PERCENTILE_RANK'
  /** The standard deviation of `field`. */
  | 'STD_DEVIATION'
  /** The sum of `field`. */
  | 'SUM'
  /** The number of values in `field`. */
  | 'VALUE_COUNT'
  /** The mean of `field`, by `weight`. */
  | 'WEIGHTED_AVG';

/** One key of an order of buckets. Those that have no value for it come last. Ties go by key. */
export type BucketOrderInput = {
  /** What to compare. */
  by: BucketMeasure;
  /** ASC for KEY, and otherwise DESC. */
  direction?: SortDirection | null | undefined;
  /** The field of a statistic. It need not be selected. */
  field?: string | null | undefined;
  /** Count or measure only these of a bucket's documents. */
  filter?: QueryInput | null | undefined;
  /** The value of documents that lack `field`. */
  missing?: unknown;
  /** For PERCENTILE: from 0 to 100. */
  percent?: number | null | undefined;
  /** Computes the values from `doc`, or with `field` from each `_value`. It returns one, a list, or null for none. */
  script?: ScriptInput | null | undefined;
  /** For PERCENTILE_RANK: the limit. */
  value?: unknown;
  /** The type of the script's results. By default it is like the field's, or else what the aggregation needs: DOUBLE, DATE or STRING. */
  valueType?: ValueType | null | undefined;
  /** For WEIGHTED_AVG: how much each document counts. */
  weight?: WeightInput | null | undefined;
};

/** The values of one bucket. Ranges may overlap, and an absent end is open. */
export type BucketRangeInput = {
  /** The first value in it. */
  from?: unknown;
  /** A name for the bucket. */
  key?: string | null | undefined;
  /** The first value past it. */
  to?: unknown;
};

/** Many writes in one request. */
export type BulkInput = {
  /** All operations are applied, or none. Up to 10,000 operations and 16 MB. */
  atomic?: boolean | null | undefined;
  /** Has nothing left to do: a write is durable when it returns. */
  commit?: boolean | null | undefined;
  /** Report what would happen, and write nothing. Up to 10,000 operations and 16 MB. */
  dryRun?: boolean | null | undefined;
  /** Send the request again with the same key, within 15 minutes, and nothing in it is applied twice. */
  idempotencyKey?: string | null | undefined;
  /** The default for operations that name no index. */
  index?: string | null | undefined;
  /** Applied in order. One that fails does not stop the others. */
  operations: Array<BulkOperationInput>;
  /** Has nothing left to do: a write is searchable when it returns. */
  refresh?: boolean | null | undefined;
  /** How long the write may wait before its commit starts. One minute by default. */
  timeout?: string | null | undefined;
  /** How many members of the replica set must be healthy for the write to start: a number, or `"all"`. */
  waitForActiveShards?: unknown;
};

/** One operation of a bulk request. `timeout`, `waitForActiveShards` and `idempotencyKey` belong on the request. */
export type BulkOperationInput =
  {   /** Adds a document, and fails if its id exists. */
  create: IndexDocumentInput; delete?: never; index?: never; update?: never; }
  |  { create?: never;   /** Deletes a document. */
  delete: DeleteDocumentInput; index?: never; update?: never; }
  |  { create?: never; delete?: never;   /** Adds or replaces a document. */
  index: IndexDocumentInput; update?: never; }
  |  { create?: never; delete?: never; index?: never;   /** Changes a part of a document. */
  update: UpdateDocumentInput; };

/** A unit of the calendar. Its length follows the time zone's clock. */
export type CalendarInterval =
  /** A hundred years, such as 1900 to 1999. */
  | 'CENTURY'
  /** From midnight to midnight: 23 or 25 hours when the clock changes. */
  | 'DAY'
  /** Ten years, such as 1990 to 1999. */
  | 'DECADE'
  /** One hour. */
  | 'HOUR'
  /** A thousand years, such as 2000 to 2999. */
  | 'MILLENNIUM'
  /** One minute. */
  | 'MINUTE'
  /** A calendar month. */
  | 'MONTH'
  /** Three months, counted from January or from `fiscalYearStart`. */
  | 'QUARTER'
  /** One second. */
  | 'SECOND'
  /** Seven days, from Monday or from `weekStart`. */
  | 'WEEK'
  /** Twelve months, from January or from `fiscalYearStart`. */
  | 'YEAR';

/** A new definition for a field that already holds values. */
export type ChangeFieldInput = {
  /** Only check the stored values, and name those that do not fit. */
  dryRun?: boolean | null | undefined;
  /** The dotted path of a field, a multi-field, or an object that is to become `nested`. */
  field: string;
  /** An index, or an alias of one. */
  index: string;
  /** Its whole new definition, such as `{"type": "date", "format": "dd/MM/yyyy"}`. Without `fields`, its multi-fields stay. */
  mapping: unknown;
  /** The most documents to take in a second. No limit by default. */
  requestsPerSecond?: number | null | undefined;
  /** False returns the running task at once. */
  wait?: boolean | null | undefined;
};

/** What happened to the set of documents that a subscription matches. */
export type ChangeKind =
  /** A document was created, or changed so that it now matches. */
  | 'ADDED'
  /** Nothing. It gives a cursor when the subscription starts, and every ten quiet seconds. */
  | 'CHECKPOINT'
  /** A document was deleted, or changed so that it no longer matches. */
  | 'REMOVED'
  /** What came before is not reported, so search again. It opens a connection that has no cursor, and follows a change of a field that the query reads. */
  | 'RESET'
  /** A document was changed, and still matches. */
  | 'UPDATED';

/** The indexes to check, and whether to repair them. */
export type CheckIndexesInput = {
  /** Names, aliases and wildcards. An alias's filter plays no part. All indexes by default. */
  index?: Array<string> | null | undefined;
  /** Repairs what differs, by indexing the documents of each such index again. No version or source changes. */
  rebuild?: boolean | null | undefined;
  /** The most documents to take in a second. No limit by default. */
  requestsPerSecond?: number | null | undefined;
  /** False returns the running task at once. */
  wait?: boolean | null | undefined;
};

/** The scrolls to clear. */
export type ClearScrollsInput =
  {   /** True clears every scroll of the database. */
  all: boolean; ids?: never; }
  |  { all?: never;   /** One that is not open is passed over. */
  ids: Array<string | number>; };

/** The points in time to close. */
export type ClosePointsInTimeInput =
  {   /** True closes all that `pointsInTime` lists. */
  all: boolean; ids?: never; }
  |  { all?: never;   /** One that is not open is passed over. */
  ids: Array<string | number>; };

/** Groups the matches by the value of a field, and keeps the first of each group. */
export type CollapseInput = {
  /** A field that can be sorted by, and has at most one value in each match. */
  field: string;
  /** SEPARATE by default. */
  missing?: CollapseMissing | null | undefined;
};

/** What becomes of the documents that have no value to collapse by. */
export type CollapseMissing =
  /** Each is a hit of its own. */
  | 'SEPARATE'
  /** They make one group, as in Elasticsearch. */
  | 'TOGETHER';

/** One part of the keys of a composite. */
export type CompositeSourceInput =
  {   /** By period. */
  dateHistogram: DateHistogramSourceInput; geohashGrid?: never; geotileGrid?: never; histogram?: never; terms?: never; }
  |  { dateHistogram?: never;   /** By geohash cell. */
  geohashGrid: GridSourceInput; geotileGrid?: never; histogram?: never; terms?: never; }
  |  { dateHistogram?: never; geohashGrid?: never;   /** By map tile. */
  geotileGrid: GridSourceInput; histogram?: never; terms?: never; }
  |  { dateHistogram?: never; geohashGrid?: never; geotileGrid?: never;   /** By interval. */
  histogram: HistogramSourceInput; terms?: never; }
  |  { dateHistogram?: never; geohashGrid?: never; geotileGrid?: never; histogram?: never;   /** By value. */
  terms: TermsSourceInput; };

/** What a version conflict does to a task. */
export type ConflictPolicy =
  /** It counts as a failure. */
  | 'ABORT'
  /** It is counted, and listed in the task's `conflicts`. */
  | 'PROCEED';

/** Gives every match of a query the same score: its `boost`. */
export type ConstantScoreQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** What must match. */
  filter: QueryInput;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
};

/** The scroll to go on with. */
export type ContinueScrollInput = {
  /** As `openScroll` returned it. */
  id: string | number;
  /** How long the scroll waits for the next call, up to `1d`. As it was, by default. */
  keepAlive?: string | null | undefined;
  /** The `position` of the last page that you got. With it, the call is safe to repeat. Without it, each call gets a page of its own. */
  position?: number | bigint | null | undefined;
  /** Which parts of each source to return on this page. */
  source?: SourceFilterInput | null | undefined;
};

/** How matches are counted. Every plan is exact. */
export type CountPlan =
  /** The stored counts of whole buckets, and a scan of the ragged edges. */
  | 'ACCURACY_TERMS'
  /** The matches are found in each segment, and counted. */
  | 'SCAN'
  /** The totals in the segments' directories, less their deleted documents. */
  | 'STORED_TOTAL';

/** A key to make. Its maker needs the admin right on all of its patterns. */
export type CreateApiKeyInput = {
  /** Those that it may also create, change, delete and make keys for. `*` adds the whole server. */
  admin?: Array<string> | null | undefined;
  /** By default when its maker expires, if ever. */
  expiresAt?: Date | string | null | undefined;
  /** From now, in the place of `expiresAt`. */
  expiresIn?: string | null | undefined;
  /** The paths and wildcards of the only fields that it sees. A key that names its fields can only read. */
  fields?: Array<string> | null | undefined;
  /** It sees only the documents that match. A key with a filter can only read. */
  filter?: QueryInput | null | undefined;
  /** What it may use of the server. A limit that it lacks has its default, or none for an admin of `*`. */
  limits?: ApiKeyLimitsInput | null | undefined;
  /** For people. Several keys may share one. */
  name: string;
  /** The names and wildcards whose documents and mappings it may read. */
  read?: Array<string> | null | undefined;
  /** Those whose documents it may also write. */
  write?: Array<string> | null | undefined;
};

/** A new index. Templates that match its name apply first. */
export type CreateIndexInput = {
  /** Its other names. */
  aliases?: Array<AliasInput> | null | undefined;
  /** In Elasticsearch's mapping syntax, with Xapiand's parameters. */
  mappings?: unknown;
  /** In lower case. Slashes may nest names, as in `twitter/tweet`. Here and wherever an index is named, `<logs-{now/d}>` is date math. */
  name: string;
  /** Such as `{number_of_shards: 4}`. */
  settings?: unknown;
  /** The index's one mapping type, as in Elasticsearch 6. Only clients of that age need it. */
  type?: string | null | undefined;
};

/** The start of each period is a key, printed on the time zone's clock. */
export type DateHistogramSourceInput = {
  /** ASC by default. */
  direction?: SortDirection | null | undefined;
  /** A dotted path. Give this, `script`, or both. */
  field?: string | null | undefined;
  /** The first month of a year and of its first quarter, as in `now/y`. JANUARY by default. */
  fiscalYearStart?: Month | null | undefined;
  /** Periods of one length, counted from 1970. */
  fixedInterval?: string | null | undefined;
  /** How the keys are printed, in place of the field's format. */
  format?: string | null | undefined;
  /** Give this or `fixedInterval`. */
  interval?: CalendarInterval | null | undefined;
  /** Gives documents with no value the key null. Without it, they are in no bucket. */
  missingBucket?: MissingBucket | null | undefined;
  /** Its name in the keys. By default the path of the field, or else `script`. */
  name?: string | null | undefined;
  /** Moves every period on the zone's clock, as `+6h` does. */
  offset?: string | null | undefined;
  /** Computes the values from `doc`, or with `field` from each `_value`. It returns one, a list, or null for none. */
  script?: ScriptInput | null | undefined;
  /** Whose calendar: `Europe/Berlin` or `+01:00`. UTC by default. */
  timeZone?: string | null | undefined;
  /** The type of the script's results. By default it is like the field's, or else what the aggregation needs: DOUBLE, DATE or STRING. */
  valueType?: ValueType | null | undefined;
  /** The first day of a week, as in `now/w`. MONDAY by default. */
  weekStart?: Weekday | null | undefined;
};

/** The field types that hold an instant. */
export type DateType =
  /** Elasticsearch's: text by the format, and a number as milliseconds. */
  | 'DATE'
  /** Xapiand's: ISO 8601 or `2001/05/24 10:41:25.123`, and a number as seconds. */
  | 'DATETIME'
  /** As DATE, with nanoseconds. */
  | 'DATE_NANOS';

/** A factor that falls from 1 with the distance from an origin. A document with no value gets 1. */
export type DecayInput = {
  /** Between 0 and 1. 0.5 by default. */
  decay?: number | null | undefined;
  /** A number, a date or a point. */
  field: string;
  /** MIN by default. */
  multiValueMode?: MultiValueMode | null | undefined;
  /** Up to this distance the factor stays 1. 0 by default. */
  offset?: unknown;
  /** The value that scores best. For a date, now by default. */
  origin?: unknown;
  /** How far past `offset` the factor has fallen to `decay`. A number, a duration such as `30d` for a date, or a distance such as `5km` for a point. */
  scale: unknown;
};

/** The documents to delete. */
export type DeleteByQueryInput = {
  /** Must be true when there is no `query`, and then takes every document. */
  all?: boolean | null | undefined;
  /** Documents in a commit, up to 10,000. By default 1,000, 5,000 for a reindex, or a second's worth under a throttle. */
  batchSize?: number | null | undefined;
  /** ABORT by default. */
  conflicts?: ConflictPolicy | null | undefined;
  /** Gives the counts, the failures and some samples, and writes nothing. */
  dryRun?: boolean | null | undefined;
  /** Send the request again with the same key, and it returns the same task. */
  idempotencyKey?: string | null | undefined;
  /** Pass over a name that does not exist. */
  ignoreUnavailable?: boolean | null | undefined;
  /** Names, aliases and wildcards. They are resolved once, at the start. */
  index: Array<string>;
  /** Stops after this many documents. */
  maxDocs?: number | null | undefined;
  /** How many documents may fail before the task does. 0 by default. */
  maxFailures?: number | null | undefined;
  /** Which documents to take. */
  query?: QueryInput | null | undefined;
  /** The most documents to take in a second. No limit by default. */
  requestsPerSecond?: number | null | undefined;
  /** Takes a document that has changed since the start as it is now, if it still matches. */
  retryConflicts?: boolean | null | undefined;
  /** Takes one share of the matches, so that several tasks can divide them. */
  slice?: SliceInput | null | undefined;
  /** Also keeps the counts for this many shares of the ids. It is no faster. */
  slices?: number | null | undefined;
  /** The order to take them in. By id by default, which is fastest. */
  sort?: Array<SortInput> | null | undefined;
  /** False returns the running task at once. */
  wait?: boolean | null | undefined;
  /** How many members of the replica set must be healthy for the write to start: a number, or `"all"`. */
  waitForActiveShards?: unknown;
};

/** Component templates to delete. */
export type DeleteComponentTemplateInput = {
  /** A name or a wildcard. */
  name: string;
};

/** A document to delete. */
export type DeleteDocumentInput = {
  /** Has nothing left to do: a write is durable when it returns. */
  commit?: boolean | null | undefined;
  /** The id of the document. */
  id: string | number;
  /** Send the request again with the same key, within 15 minutes, and nothing in it is applied twice. */
  idempotencyKey?: string | null | undefined;
  /** Goes with `ifSeqNo`. It may be left out, as it is always 1. */
  ifPrimaryTerm?: number | bigint | null | undefined;
  /** Write only if the document still has this sequence number. */
  ifSeqNo?: number | bigint | null | undefined;
  /** An index or an alias. Required, except in a bulk request that names a default. */
  index?: string | null | undefined;
  /** Has nothing left to do: a write is searchable when it returns. */
  refresh?: boolean | null | undefined;
  /** Stored and returned. It does not decide where the document lives. */
  routing?: string | null | undefined;
  /** How long the write may wait before its commit starts. One minute by default. */
  timeout?: string | null | undefined;
  /** The index's one mapping type, as in Elasticsearch 6. A second one is a MAPPING_CONFLICT. */
  type?: string | null | undefined;
  /** A condition or a new version, as `versionType` says. */
  version?: number | bigint | null | undefined;
  /** INTERNAL by default. */
  versionType?: VersionType | null | undefined;
  /** How many members of the replica set must be healthy for the write to start: a number, or `"all"`. */
  waitForActiveShards?: unknown;
};

/** Indexes to delete. */
export type DeleteIndexInput = {
  /** Pass over a name that does not exist. */
  ignoreUnavailable?: boolean | null | undefined;
  /** Their own names. An alias is refused, and so is a wildcard unless the server setting `destructiveRequiresName` is false. */
  name: Array<string>;
};

/** A stored script to delete. */
export type DeleteScriptInput = {
  /** Its id. */
  id: string | number;
};

/** Templates to delete. */
export type DeleteTemplateInput = {
  /** A name or a wildcard. */
  name: string;
};

/** What a check found to be wrong. More kinds may be added. */
export type DifferenceKind =
  /** A segment's accuracy terms are not those that its values give. */
  | 'ACCURACY_COUNTS'
  /** The segments lack a document, or have one that has been replaced or deleted. */
  | 'DOCUMENT_COUNT'
  /** A segment's totals for a field, which scores use, or its least and greatest value are wrong. */
  | 'FIELD_TOTALS'
  /** A source is not a JSON object, or does not fit the mapping. Only writing the document repairs it. */
  | 'SOURCE'
  /** A collection, one of its options, the row of a lane, or a segment's header or part is missing, corrupt or left over. */
  | 'STRUCTURE'
  /** A document's terms or values are not those that its source gives. */
  | 'TERMS_AND_VALUES';

/** Matches any of several queries, and takes the best score. */
export type DisMaxQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** One must match. */
  queries: Array<QueryInput>;
  /** How much the other scores count, from 0 (the default) to 1. */
  tieBreaker?: number | null | undefined;
};

/** Matches documents with a value in a field, and scores them `pivot / (pivot + distance)`. */
export type DistanceFeatureQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A date, a point or a number. */
  field: string;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** The value that scores best, such as `now`. */
  origin: unknown;
  /** The distance that scores a half. A number, a duration such as `30d` for a date, or a distance such as `5km` for a point. */
  pivot: unknown;
};

/** One ring round an origin. Rings may overlap, and an absent end is open. */
export type DistanceRangeInput = {
  /** The least distance in it. */
  from?: number | null | undefined;
  /** A name for the bucket. */
  key?: string | null | undefined;
  /** The first distance past it. */
  to?: number | null | undefined;
};

/** How a distance is measured. */
export type DistanceType =
  /** Along the surface of a sphere. */
  | 'ARC'
  /** As if the Earth were flat, which is close only over short distances. */
  | 'PLANE';

/** A unit of distance. */
export type DistanceUnit =
  /** Centimetres. */
  | 'CM'
  /** Feet. */
  | 'FT'
  /** Inches. */
  | 'IN'
  /** Kilometres. */
  | 'KM'
  /** Metres. */
  | 'M'
  /** Miles. */
  | 'MI'
  /** Millimetres. */
  | 'MM'
  /** Nautical miles. */
  | 'NMI'
  /** Yards. */
  | 'YD';

/** A field whose indexed values are wanted. */
export type DocValueFieldInput = {
  /** A dotted path or a wildcard. */
  field: string;
  /** How to write dates. The field's first format by default. */
  format?: string | null | undefined;
  /** On whose clock to write dates. UTC by default. */
  timeZone?: string | null | undefined;
};

/** One document of a multi-get. */
export type DocumentRefInput = {
  /** The id of the document. */
  id: string | number;
  /** By default that of the call. */
  index?: string | null | undefined;
  /** By default that of the call. */
  routing?: string | null | undefined;
  /** By default that of the call. */
  source?: SourceFilterInput | null | undefined;
  /** Under another mapping type than the index's, nothing is found. `_doc` stands for any. */
  type?: string | null | undefined;
  /** Fail with VERSION_CONFLICT if the document is at another version. */
  version?: number | bigint | null | undefined;
};

/** Why something failed. More codes may be added. */
export type ErrorCode =
  /** Another operation of the same atomic batch failed. Status 424. */
  | 'ABORTED'
  /** No alias has this name. Status 404. */
  | 'ALIAS_NOT_FOUND'
  /** No API key has this id. Status 404. */
  | 'API_KEY_NOT_FOUND'
  /** A search or a task was cancelled before it finished. Status 400. */
  | 'CANCELLED'
  /** The collection, its server or its rights rule out following. Status 400. */
  | 'CANNOT_FOLLOW'
  /** The first copy of a followed collection is not complete. Status 503. */
  | 'COPYING'
  /** The document to update does not exist. Status 404. */
  | 'DOCUMENT_NOT_FOUND'
  /** A followed index is not equal to its collection. Status 409. */
  | 'FOLLOWER_DIFFERS'
  /** The index follows no collection. Status 404. */
  | 'FOLLOWER_NOT_FOUND'
  /** The collection is not among those that may be followed. Status 403. */
  | 'FOLLOW_NOT_ALLOWED'
  /** The caller is not allowed to do this. Status 403. */
  | 'FORBIDDEN'
  /** MongoDB's oplog no longer holds the changes that were needed. Status 410. */
  | 'HISTORY_LOST'
  /** The server does not answer for this host or address. Status 403. */
  | 'HOST_NOT_ALLOWED'
  /** The idempotency key belongs to another request. Status 422. */
  | 'IDEMPOTENCY_KEY_REUSED'
  /** An index of this name exists. Status 400. */
  | 'INDEX_ALREADY_EXISTS'
  /** A stored segment is missing or corrupt. A rebuild repairs it. Status 500. */
  | 'INDEX_DAMAGED'
  /** The index follows a collection, and takes no direct writes. Status 409. */
  | 'INDEX_FOLLOWED'
  /** No index or alias has this name. Status 404. */
  | 'INDEX_NOT_FOUND'
  /** A fault in the server. Its log has the details. Status 500. */
  | 'INTERNAL'
  /** An alias cannot have this name. Status 400. */
  | 'INVALID_ALIAS_NAME'
  /** An argument is malformed, out of range or not supported. Status 400. */
  | 'INVALID_ARGUMENT'
  /** A cursor is damaged, or belongs to another sort order. Status 400. */
  | 'INVALID_CURSOR'
  /** A date, time or date-math expression cannot be read. Status 400. */
  | 'INVALID_DATE'
  /** A date format or locale cannot be used. Status 400. */
  | 'INVALID_DATE_FORMAT'
  /** A value in a document does not fit its field. Status 400. */
  | 'INVALID_DOCUMENT'
  /** An index cannot have this name. Status 400. */
  | 'INVALID_INDEX_NAME'
  /** The text is not JSON. Status 400. */
  | 'INVALID_JSON'
  /** A mapping is malformed, or has an unsupported parameter. Status 400. */
  | 'INVALID_MAPPING'
  /** A JSON Patch is malformed, or one of its steps failed. Status 400. */
  | 'INVALID_PATCH'
  /** A query is malformed, or asks what its field cannot do. Status 400. */
  | 'INVALID_QUERY'
  /** A required argument is missing, or two exclude each other. Status 400. */
  | 'INVALID_REQUEST'
  /** The request goes past a stated limit. Status 400. */
  | 'LIMIT_EXCEEDED'
  /** A change contradicts the mapping that the index has. Status 400. */
  | 'MAPPING_CONFLICT'
  /** A page of a site that is not allowed sent the request. Status 403. */
  | 'ORIGIN_NOT_ALLOWED'
  /** MongoDB failed during a write, which may have been applied. Status 503. */
  | 'OUTCOME_UNKNOWN'
  /** The server is too busy. Send the request again in a moment. Status 429. */
  | 'OVERLOADED'
  /** The point in time has expired, been closed, or lost an index. Status 404. */
  | 'POINT_IN_TIME_NOT_FOUND'
  /** Older documents are still being indexed under a field. Status 503. */
  | 'REBUILDING'
  /** The remote source of a reindex failed, or refused. Status 502. */
  | 'REMOTE_FAILED'
  /** A reindex names a host that is not on the allow-list. Status 400. */
  | 'REMOTE_NOT_ALLOWED'
  /** The index requires a routing value. Status 400. */
  | 'ROUTING_REQUIRED'
  /** A script is not valid Painless. Status 400. */
  | 'SCRIPT_COMPILE_ERROR'
  /** No stored script has this id. Status 404. */
  | 'SCRIPT_NOT_FOUND'
  /** A script threw an exception, or went past a limit. Status 400. */
  | 'SCRIPT_RUNTIME_ERROR'
  /** The scroll has expired, or been cleared. Status 404. */
  | 'SCROLL_NOT_FOUND'
  /** The MongoDB that holds a followed collection is out of reach. Status 502. */
  | 'SOURCE_UNAVAILABLE'
  /** The mapping is strict, and a document has a new field, or a list in a field that is none. Status 400. */
  | 'STRICT_MAPPING'
  /** The task has taken effect, and only tidies up. Status 409. */
  | 'TASK_NOT_CANCELLABLE'
  /** No task has this id. Status 404. */
  | 'TASK_NOT_FOUND'
  /** No index template has this name. Status 404. */
  | 'TEMPLATE_NOT_FOUND'
  /** The time allowed ran out. Status 504. */
  | 'TIMEOUT'
  /** A request, a reply, a document or an atomic batch is too large. Status 413. */
  | 'TOO_LARGE'
  /** An aggregation would have too many buckets. Status 400. */
  | 'TOO_MANY_BUCKETS'
  /** The API key is missing, unknown, revoked or expired. Status 401. */
  | 'UNAUTHENTICATED'
  /** MongoDB cannot be reached, or has too few healthy members. Status 503. */
  | 'UNAVAILABLE'
  /** The body of the request did not arrive in time. Status 408. */
  | 'UPLOAD_TIMEOUT'
  /** The document is not in the state that was required. Status 409. */
  | 'VERSION_CONFLICT'
  /** The task has started and goes on, but the wait for it ended. Status 424. */
  | 'WAIT_INTERRUPTED';

/** Exactly one example. A document that is missing, or that the caller may not see, has no terms. */
export type ExampleInput =
  {   /** A source that need not be stored. */
  document: unknown; id?: never; stored?: never; text?: never; }
  |  { document?: never;   /** A document of the index that is searched. */
  id: string | number; stored?: never; text?: never; }
  |  { document?: never; id?: never;   /** A document of any index. */
  stored: StoredExampleInput; text?: never; }
  |  { document?: never; id?: never; stored?: never;   /** Any text. */
  text: string; };

/** Matches documents with a value in a field. `null` and `[]` are none. */
export type ExistsQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A field, an object or a wildcard. */
  field: string;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
};

/** How far the empty buckets of a histogram reach, at least. It hides no bucket. */
export type ExtendedBoundsInput = {
  /** A value in the last bucket. */
  max?: unknown;
  /** A value in the first bucket. */
  min?: unknown;
};

/** A field whose values a person can tick, several at once. */
export type FacetInput = {
  /** A dotted path. */
  field: string;
  /** The ticked values, of which a hit must have one. With none, the facet narrows nothing. */
  selected?: Array<unknown> | null | undefined;
  /** How many of the commonest values to list. 10 by default. */
  size?: number | null | undefined;
};

/** What is done to a value, after it is multiplied by `factor`. */
export type FactorModifier =
  /** Its natural logarithm. */
  | 'LN'
  /** The same, after adding 1. */
  | 'LN1P'
  /** The same, after adding 2. */
  | 'LN2P'
  /** Its logarithm to base 10. */
  | 'LOG'
  /** The same, after adding 1. */
  | 'LOG1P'
  /** The same, after adding 2. */
  | 'LOG2P'
  /** Nothing. */
  | 'NONE'
  /** 1 divided by it. */
  | 'RECIPROCAL'
  /** Its square root. */
  | 'SQRT'
  /** Its square. */
  | 'SQUARE';

/** An analyzer to use in place of a field's own. */
export type FieldAnalyzerInput = {
  /** A built-in analyzer, or one of the index. */
  analyzer: string;
  /** A dotted path. */
  field: string;
};

/** Fields to highlight with options of their own. Those that it leaves out are the shared ones. */
export type FieldHighlightInput = {
  /** HTML by default. */
  encoder?: HighlightEncoder | null | undefined;
  /** A name or a wildcard. */
  field: string;
  /** The length to aim for, 100 by default. 0 gives whole sentences. */
  fragmentSize?: number | null | undefined;
  /** How much of its start a field with no match gives. None by default. */
  noMatchSize?: number | null | undefined;
  /** For each field, 5 by default. 0 gives each value with a match, whole. */
  numberOfFragments?: number | null | undefined;
  /** NONE by default. */
  order?: HighlightOrder | null | undefined;
  /** Goes after each match. `</em>` by default. */
  postTag?: string | null | undefined;
  /** Goes before each match. `<em>` by default. */
  preTag?: string | null | undefined;
  /** Marks what this seeks, in place of the search's query. */
  query?: QueryInput | null | undefined;
  /** False also marks what the query seeks in other fields. */
  requireFieldMatch?: boolean | null | undefined;
};

/** A factor from a field's value, or from the lowest of several. */
export type FieldValueFactorInput = {
  /** Multiplies the value. 1 by default. */
  factor?: number | null | undefined;
  /** A field that holds numbers. */
  field: string;
  /** The value of a document that has none. Without it, that is an error. */
  missing?: number | null | undefined;
  /** NONE by default. */
  modifier?: FactorModifier | null | undefined;
};

/** A collection to follow, and the index to create for it. */
export type FollowCollectionInput = {
  /** It must match the server's `--follow-allow`. */
  collection: string;
  /** The collection's database. */
  database: string;
  /** The fields that are never stored. It overrides `include`. */
  exclude?: Array<string> | null | undefined;
  /** A MongoDB filter in Extended JSON. The index holds only the documents that match. */
  filter?: unknown;
  /** The only fields to store, as dotted paths with `*` for any text. One that looks like a secret must be named exactly. */
  include?: Array<string> | null | undefined;
  /** A new index. By default the collection's name, in lower case. */
  index?: string | null | undefined;
  /** As for `createIndex`. The fields that it leaves out are inferred from a sample. */
  mappings?: unknown;
  /** The most documents that a copy reads in a second. No limit by default. */
  requestsPerSecond?: number | null | undefined;
  /** As for `createIndex`. */
  settings?: unknown;
};

/** A follower, by its index. */
export type FollowerInput = {
  /** A followed index, or an alias of one. */
  index: string;
};

/** What a follower is doing. */
export type FollowerState =
  /** It is making its first copy. Until that is complete, the index cannot be read. */
  | 'COPYING'
  /** It is making a new copy. The old one is searched meanwhile, and takes no changes. */
  | 'COPYING_AGAIN'
  /** It applies each change as it comes. */
  | 'FOLLOWING'
  /** It has been paused. The index is searched as it stands. */
  | 'PAUSED'
  /** Something holds it up, which `error` names. It keeps trying. */
  | 'STALLED';

/** The indexes to merge, and how far. */
export type ForceMergeInput = {
  /** Names, aliases and wildcards. */
  index: Array<string>;
  /** Rewrites only the segments that hold deleted documents. By default the segments are also joined into as few as can be. */
  onlyExpungeDeletes?: boolean | null | undefined;
};

/** Changes a query's scores by functions of each document. */
export type FunctionScoreQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** MULTIPLY by default. */
  boostMode?: BoostMode | null | undefined;
  /** Each gives a factor. */
  functions: Array<ScoreFunctionInput>;
  /** The most that the functions can come to together. */
  maxBoost?: number | null | undefined;
  /** A document that scores less is no match. */
  minScore?: number | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** What must match. Every document by default. */
  query?: QueryInput | null | undefined;
  /** MULTIPLY by default. */
  scoreMode?: ScoreMode | null | undefined;
};

/** Matches the terms of a text or keyword field that are a few edits from a value. */
export type FuzzyQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A dotted path. */
  field: string;
  /** How many edits a term may be off: 0, 1, 2, `"AUTO"` (one from 3 characters, two from 6) or `"AUTO:4,8"`. AUTO by default. */
  fuzziness?: number | `${number}` | 'AUTO' | 'auto' | `${'AUTO' | 'auto'}:${number},${number}` | null | undefined;
  /** How many of the index's terms may stand for one word. 50 by default. */
  maxExpansions?: number | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** How many characters at the start of a fuzzy term must be right. 0 by default. */
  prefixLength?: number | null | undefined;
  /** Whether swapping two neighbours is one edit. True by default. */
  transpositions?: boolean | null | undefined;
  /** One term. It is not analyzed. */
  value: string;
};

/** Matches a point in a box, or on its edge. It crosses the date line if its left edge lies east of its right one. */
export type GeoBoundingBoxQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** The south-eastern corner. */
  bottomRight: GeoPointInput;
  /** The dotted path of a `geo_point` field. */
  field: string;
  /** Let it be no error that none of the indexes has the field. */
  ignoreUnmapped?: boolean | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** The north-western corner. */
  topLeft: GeoPointInput;
};

/** An area between two latitudes and two longitudes. It crosses the date line if its left edge lies east of its right one. */
export type GeoBoxInput = {
  /** The south-eastern corner. */
  bottomRight: GeoPointInput;
  /** The north-western corner. */
  topLeft: GeoPointInput;
};

/** Matches a point that is no further than a distance from an origin. */
export type GeoDistanceQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** With its unit: `5km`, `300m`, `10mi`, or in `cm`, `mm`, `yd`, `ft`, `in` or `nmi`. */
  distance: string;
  /** ARC by default. */
  distanceType?: DistanceType | null | undefined;
  /** The dotted path of a `geo_point` field. */
  field: string;
  /** Let it be no error that none of the indexes has the field. */
  ignoreUnmapped?: boolean | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** Where to measure from. */
  origin: GeoPointInput;
};

/** A place on the Earth, in degrees. */
export type GeoPointInput = {
  /** The latitude, from -90 in the south to 90 in the north. */
  lat: number;
  /** The longitude, from -180 in the west to 180 in the east. */
  lon: number;
};

/** Matches a point in a polygon, or on its edge. It cannot cross the date line. */
export type GeoPolygonQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** The dotted path of a `geo_point` field. */
  field: string;
  /** Let it be no error that none of the indexes has the field. */
  ignoreUnmapped?: boolean | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** At least three corners, in order. The last is joined to the first. */
  points: Array<GeoPointInput>;
};

/** The name of each cell of a grid that holds a point is a key. */
export type GridSourceInput = {
  /** Only the cells that overlap this box. */
  bounds?: GeoBoxInput | null | undefined;
  /** ASC by default. */
  direction?: SortDirection | null | undefined;
  /** A dotted path. */
  field: string;
  /** Gives documents with no value the key null. Without it, they are in no bucket. */
  missingBucket?: MissingBucket | null | undefined;
  /** Its name in the keys. By default the path of the field, or else `script`. */
  name?: string | null | undefined;
  /** The length of a geohash, 5 by default, or the zoom of a tile, 7. */
  precision?: number | null | undefined;
};

/** The buckets of a histogram to keep. Those that are kept count all their documents. */
export type HardBoundsInput = {
  /** A value in the last bucket to keep. */
  max?: unknown;
  /** A value in the first bucket to keep. */
  min?: unknown;
};

/** The state of MongoDB's replica set. */
export type HealthStatus =
  /** Every member is healthy. */
  | 'GREEN'
  /** Too few members are healthy, or MongoDB does not answer. */
  | 'RED'
  /** A majority is healthy, so reads and writes work. */
  | 'YELLOW';

/** What is done to the document's own text. The tags are never changed. */
export type HighlightEncoder =
  /** It is escaped, so a fragment can go into a page as it is. */
  | 'HTML'
  /** Nothing. Never put such a fragment into a page unescaped. */
  | 'NONE';

/** Which text and keyword fields to highlight, and how. */
export type HighlightInput = {
  /** HTML by default. */
  encoder?: HighlightEncoder | null | undefined;
  /** Names and wildcards. By default all, unless there is `perField`. */
  fields?: Array<string> | null | undefined;
  /** The length to aim for, 100 by default. 0 gives whole sentences. */
  fragmentSize?: number | null | undefined;
  /** How much of its start a field with no match gives. None by default. */
  noMatchSize?: number | null | undefined;
  /** For each field, 5 by default. 0 gives each value with a match, whole. */
  numberOfFragments?: number | null | undefined;
  /** NONE by default. */
  order?: HighlightOrder | null | undefined;
  /** More fields, or other options for some. */
  perField?: Array<FieldHighlightInput> | null | undefined;
  /** Goes after each match. `</em>` by default. */
  postTag?: string | null | undefined;
  /** Goes before each match. `<em>` by default. */
  preTag?: string | null | undefined;
  /** Marks what this seeks, in place of the search's query. */
  query?: QueryInput | null | undefined;
  /** False also marks what the query seeks in other fields. */
  requireFieldMatch?: boolean | null | undefined;
};

/** The order of a field's fragments. The best ones are chosen either way. */
export type HighlightOrder =
  /** As in the text. */
  | 'NONE'
  /** Best first. */
  | 'SCORE';

/** The start of each interval of a number or a time is a key. */
export type HistogramSourceInput = {
  /** ASC by default. */
  direction?: SortDirection | null | undefined;
  /** A dotted path. Give this, `script`, or both. */
  field?: string | null | undefined;
  /** Its width. For times, in milliseconds. */
  interval: number;
  /** Gives documents with no value the key null. Without it, they are in no bucket. */
  missingBucket?: MissingBucket | null | undefined;
  /** Its name in the keys. By default the path of the field, or else `script`. */
  name?: string | null | undefined;
  /** Where one interval starts. 0 by default. */
  offset?: number | null | undefined;
  /** Computes the values from `doc`, or with `field` from each `_value`. It returns one, a list, or null for none. */
  script?: ScriptInput | null | undefined;
  /** The type of the script's results. By default it is like the field's, or else what the aggregation needs: DOUBLE, DATE or STRING. */
  valueType?: ValueType | null | undefined;
};

/** Matches documents by id. */
export type IdsQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** The ids. */
  values: Array<string | number>;
};

/** A whole document, to add or to put in the place of another. */
export type IndexDocumentInput = {
  /** Has nothing left to do: a write is durable when it returns. */
  commit?: boolean | null | undefined;
  /** Fail with VERSION_CONFLICT if the id exists. */
  createOnly?: boolean | null | undefined;
  /** A JSON object. */
  document: unknown;
  /** Up to 512 bytes. Generated when absent. */
  id?: string | number | null | undefined;
  /** Send the request again with the same key, within 15 minutes, and nothing in it is applied twice. */
  idempotencyKey?: string | null | undefined;
  /** Goes with `ifSeqNo`. It may be left out, as it is always 1. */
  ifPrimaryTerm?: number | bigint | null | undefined;
  /** Write only if the document still has this sequence number. */
  ifSeqNo?: number | bigint | null | undefined;
  /** An index or an alias. Required, except in a bulk request that names a default. */
  index?: string | null | undefined;
  /** Has nothing left to do: a write is searchable when it returns. */
  refresh?: boolean | null | undefined;
  /** Stored and returned. It does not decide where the document lives. */
  routing?: string | null | undefined;
  /** Edits the document, `_doc`, before it is stored. It can read the stored one as `_old_doc`. */
  script?: ScriptInput | null | undefined;
  /** Which parts of the source the payload's `document` returns. */
  source?: SourceFilterInput | null | undefined;
  /** How long the write may wait before its commit starts. One minute by default. */
  timeout?: string | null | undefined;
  /** The index's one mapping type, as in Elasticsearch 6. A second one is a MAPPING_CONFLICT. */
  type?: string | null | undefined;
  /** A condition or a new version, as `versionType` says. */
  version?: number | bigint | null | undefined;
  /** INTERNAL by default. */
  versionType?: VersionType | null | undefined;
  /** How many members of the replica set must be healthy for the write to start: a number, or `"all"`. */
  waitForActiveShards?: unknown;
};

/** A list of inner hits that each hit is to bring. */
export type InnerHitsInput = {
  /** Collapses each group again, by another field. */
  collapse?: CollapseInput | null | undefined;
  /** How many, 3 by default. With `offset` it may come to 100. */
  first?: number | null | undefined;
  /** Tells this list from the others. `hits` by default. */
  name?: string | null | undefined;
  /** How many to skip. */
  offset?: number | null | undefined;
  /** A nested list, whose items are the hits: those that the search's `nested` queries match, or all if it has none there. Without it, they are the hit's `collapse` group. */
  path?: string | null | undefined;
  /** With `path`: what the items match, in the place of the search's query. */
  query?: QueryInput | null | undefined;
  /** By score by default. */
  sort?: Array<SortInput> | null | undefined;
  /** Which parts of each source to return. By default the search's `source` applies. */
  source?: SourceFilterInput | null | undefined;
  /** Score them even if the sort does not use `_score`. */
  trackScores?: boolean | null | undefined;
};

/** The addresses of one bucket. Ranges may overlap, and an absent end is open. */
export type IpRangeInput = {
  /** The first address in it. */
  from?: string | null | undefined;
  /** A name for the bucket. Its `mask` by default. */
  key?: string | null | undefined;
  /** A block such as `10.0.0.0/8`, in place of `from` and `to`. */
  mask?: string | null | undefined;
  /** The first address past it. */
  to?: string | null | undefined;
};

/** Chooses some of the items of a nested list. */
export type ItemFilterInput = {
  /** The dotted path of the list. */
  path: string;
  /** What an item must match. All do by default. */
  query?: QueryInput | null | undefined;
};

/** Matches the `k` documents whose vectors are nearest to a given one. It is exact. */
export type KnnQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A `dense_vector` field. */
  field: string;
  /** The nearest are chosen among its matches. A clause beside the `knn` would only remove some of the `k`. */
  filter?: QueryInput | null | undefined;
  /** How many documents match, over all the indexes. 10 by default, and 10000 at most. */
  k?: number | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** The least cosine or dot product that a match has, or for `l2_norm` the greatest distance. */
  similarity?: number | null | undefined;
  /** The embedding to compare with, of as many numbers as the field has `dims`. */
  vector: Array<number>;
};

/** Adds to every count. */
export type LaplaceInput = {
  /** How much. 0.5 by default. */
  alpha?: number | null | undefined;
};

/** Mixes runs of three words, two and one, by weights that add up to 1. */
export type LinearInterpolationInput = {
  /** The weight of two. */
  bigramLambda: number;
  /** The weight of three words. */
  trigramLambda: number;
  /** The weight of one. */
  unigramLambda: number;
};

/** Makes a reindex follow the writes to its one source, into an empty destination. */
export type LiveReindexInput = {
  /** An alias of the source. It moves to the destination at the end, and no write through it is lost. */
  alias: string;
};

/** Matches every document. */
export type MatchAllQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
};

/** Matches no document. */
export type MatchNoneQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
};

/** Matches words in their order. The last may be only the start of a word. */
export type MatchPhrasePrefixQueryInput = {
  /** An analyzer of the index, in the place of the field's. */
  analyzer?: string | null | undefined;
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A dotted path. */
  field: string;
  /** Let a field that cannot take the text, such as a number, match nothing and be no error. True by default only when all fields are searched. */
  lenient?: boolean | null | undefined;
  /** How many endings of the last word to try, in alphabetical order. 50 by default. */
  maxExpansions?: number | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** How many moves the words of a phrase may be from their places. A swap takes two. 0 by default. */
  slop?: number | null | undefined;
  /** What to look for. It is analyzed as its field is. */
  text: string;
  /** NONE by default. */
  zeroTermsQuery?: ZeroTermsQuery | null | undefined;
};

/** Matches words in their order. */
export type MatchPhraseQueryInput = {
  /** An analyzer of the index, in the place of the field's. */
  analyzer?: string | null | undefined;
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A dotted path. */
  field: string;
  /** Let a field that cannot take the text, such as a number, match nothing and be no error. True by default only when all fields are searched. */
  lenient?: boolean | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** How many moves the words of a phrase may be from their places. A swap takes two. 0 by default. */
  slop?: number | null | undefined;
  /** What to look for. It is analyzed as its field is. */
  text: string;
  /** NONE by default. */
  zeroTermsQuery?: ZeroTermsQuery | null | undefined;
};

/** Matches the words of a text, and scores by BM25. A field that is not text takes the text as one value. */
export type MatchQueryInput = {
  /** An analyzer of the index, in the place of the field's. */
  analyzer?: string | null | undefined;
  /** Whether a synonym of several words must match as a phrase. If not, its words may lie anywhere. True by default. */
  autoGenerateSynonymsPhraseQuery?: boolean | null | undefined;
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A dotted path. */
  field: string;
  /** How many edits a term may be off: 0, 1, 2, `"AUTO"` (one from 3 characters, two from 6) or `"AUTO:4,8"`. 0 by default. */
  fuzziness?: number | `${number}` | 'AUTO' | 'auto' | `${'AUTO' | 'auto'}:${number},${number}` | null | undefined;
  /** Let a field that cannot take the text, such as a number, match nothing and be no error. True by default only when all fields are searched. */
  lenient?: boolean | null | undefined;
  /** How many of the index's terms may stand for one word. 50 by default. */
  maxExpansions?: number | null | undefined;
  /** How many of the optional words must match: `2`, `-1`, `"75%"` or `"3<90%"`. */
  minimumShouldMatch?: number | string | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** OR by default. */
  operator?: Operator | null | undefined;
  /** How many characters at the start of a fuzzy term must be right. 0 by default. */
  prefixLength?: number | null | undefined;
  /** What to look for. It is analyzed as its field is. */
  text: string;
  /** Whether swapping two neighbours is one edit. True by default. */
  transpositions?: boolean | null | undefined;
  /** NONE by default. */
  zeroTermsQuery?: ZeroTermsQuery | null | undefined;
};

/** Where the group of the documents with no value comes, whatever the direction. */
export type MissingBucket =
  /** Before all values. */
  | 'FIRST'
  /** After all values. */
  | 'LAST';

/** A month of the year. */
export type Month =
  /** April. */
  | 'APRIL'
  /** August. */
  | 'AUGUST'
  /** December. */
  | 'DECEMBER'
  /** February. */
  | 'FEBRUARY'
  /** January. */
  | 'JANUARY'
  /** July. */
  | 'JULY'
  /** June. */
  | 'JUNE'
  /** March. */
  | 'MARCH'
  /** May. */
  | 'MAY'
  /** November. */
  | 'NOVEMBER'
  /** October. */
  | 'OCTOBER'
  /** September. */
  | 'SEPTEMBER';

/** Selects the most telling terms of some examples, and finds the documents that share them. */
export type MoreLikeThisQueryInput = {
  /** For the texts. By default each field's search analyzer. */
  analyzer?: string | null | undefined;
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** Gives the least telling term this boost, and the others more in proportion. */
  boostTerms?: number | null | undefined;
  /** False passes over a named field that is neither text nor keyword. */
  failOnUnsupportedField?: boolean | null | undefined;
  /** Paths and wildcards. By default those of the setting `query.default_field`, or every text and keyword field. */
  fields?: Array<string> | null | undefined;
  /** Lets the stored examples match too. */
  include?: boolean | null | undefined;
  /** The examples. At most 100. */
  like: Array<ExampleInput>;
  /** How many documents may have it. */
  maxDocFreq?: number | null | undefined;
  /** How many terms to select from the texts, and from each field of the documents. 25 by default. */
  maxQueryTerms?: number | null | undefined;
  /** Longer terms are not selected. */
  maxWordLength?: number | null | undefined;
  /** How many documents must have it. 2 by default if an example is stored, and otherwise 1. */
  minDocFreq?: number | null | undefined;
  /** How often the examples must have a term. 1 by default. */
  minTermFreq?: number | null | undefined;
  /** Shorter terms are not selected. */
  minWordLength?: number | null | undefined;
  /** How many of the selected terms a match must have. `"30%"` by default. */
  minimumShouldMatch?: number | string | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** Terms that are not selected. */
  stopWords?: Array<string> | null | undefined;
  /** The terms of these are not selected. */
  unlike?: Array<ExampleInput> | null | undefined;
};

/** Matches a text in several fields. */
export type MultiMatchQueryInput = {
  /** An analyzer of the index, in the place of the field's. */
  analyzer?: string | null | undefined;
  /** Whether a synonym of several words must match as a phrase. If not, its words may lie anywhere. True by default. */
  autoGenerateSynonymsPhraseQuery?: boolean | null | undefined;
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** Paths and wildcards, each with an optional boost: `title^2`, `name.*`. By default those of the setting `query.default_field`, or else the global fields, or else all. */
  fields?: Array<string> | null | undefined;
  /** How many edits a term may be off: 0, 1, 2, `"AUTO"` (one from 3 characters, two from 6) or `"AUTO:4,8"`. 0 by default. */
  fuzziness?: number | `${number}` | 'AUTO' | 'auto' | `${'AUTO' | 'auto'}:${number},${number}` | null | undefined;
  /** Let a field that cannot take the text, such as a number, match nothing and be no error. True by default only when all fields are searched. */
  lenient?: boolean | null | undefined;
  /** How many of the index's terms may stand for one word. 50 by default. */
  maxExpansions?: number | null | undefined;
  /** How many of the optional words must match: `2`, `-1`, `"75%"` or `"3<90%"`. */
  minimumShouldMatch?: number | string | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** OR by default. */
  operator?: Operator | null | undefined;
  /** How many characters at the start of a fuzzy term must be right. 0 by default. */
  prefixLength?: number | null | undefined;
  /** How many moves the words of a phrase may be from their places. A swap takes two. 0 by default. */
  slop?: number | null | undefined;
  /** What to look for. It is analyzed as its field is. */
  text: string;
  /** How much the fields other than the best count, from 0 to 1. The type sets the default. */
  tieBreaker?: number | null | undefined;
  /** Whether swapping two neighbours is one edit. True by default. */
  transpositions?: boolean | null | undefined;
  /** BEST_FIELDS by default. */
  type?: MultiMatchType | null | undefined;
  /** NONE by default. */
  zeroTermsQuery?: ZeroTermsQuery | null | undefined;
};

/** How a text is matched in several fields. */
export type MultiMatchType =
  /** A `match` in each field, scored by the best. */
  | 'BEST_FIELDS'
  /** A `matchBoolPrefix` in each field, with the scores added up. */
  | 'BOOL_PREFIX'
  /** Each word may be in any of the fields that share an analyzer. */
  | 'CROSS_FIELDS'
  /** A `match` in each field, with the scores added up. */
  | 'MOST_FIELDS'
  /** A `matchPhrase` in each field, scored by the best. */
  | 'PHRASE'
  /** A `matchPhrasePrefix` in each field, scored by the best. */
  | 'PHRASE_PREFIX';

/** One of the fields whose values are combined. */
export type MultiTermInput = {
  /** A dotted path. Give this, `script`, or both. */
  field?: string | null | undefined;
  /** How the values are printed, in place of the field's format. */
  format?: string | null | undefined;
  /** The value of documents that have none. */
  missing?: unknown;
  /** Computes the values from `doc`, or with `field` from each `_value`. It returns one, a list, or null for none. */
  script?: ScriptInput | null | undefined;
  /** On whose clock dates are printed. UTC by default. */
  timeZone?: string | null | undefined;
  /** The type of the script's results. By default it is like the field's, or else what the aggregation needs: DOUBLE, DATE or STRING. */
  valueType?: ValueType | null | undefined;
};

/** Which distance counts for a document with several values. */
export type MultiValueMode =
  /** Their mean. */
  | 'AVG'
  /** The longest. */
  | 'MAX'
  /** The shortest. */
  | 'MIN'
  /** Their sum. */
  | 'SUM';

/** Matches documents in which one and the same item of a nested list matches a query. */
export type NestedQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** Match nothing if no index has the list, and do not fail. */
  ignoreUnmapped?: boolean | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** The dotted path of the list. */
  path: string;
  /** What the item must match. Fields are named by their whole paths. */
  query: QueryInput;
  /** AVG by default. */
  scoreMode?: NestedScoreMode | null | undefined;
};

/** How the scores of a document's matching items become its own. */
export type NestedScoreMode =
  /** Their mean. */
  | 'AVG'
  /** The highest. */
  | 'MAX'
  /** The lowest. */
  | 'MIN'
  /** They count for nothing. */
  | 'NONE'
  /** Their sum. */
  | 'SUM';

/** The indexes to search later. */
export type OpenPointInTimeInput = {
  /** For an index that follows a collection: whether to wait for the writes that MongoDB has acknowledged. By default it waits unless the follower is more than a second behind. True waits up to the time-out, and false never does. */
  fresh?: boolean | null | undefined;
  /** Pass over a named index that does not exist. */
  ignoreUnavailable?: boolean | null | undefined;
  /** Names, aliases and wildcards. */
  index: Array<string>;
  /** How long it waits for each next search. `1m` by default, and at most MongoDB's history. */
  keepAlive?: string | null | undefined;
};

/** The search to scroll through. */
export type OpenScrollInput = {
  /** False makes it an error for a wildcard to match no index. */
  allowNoIndexes?: boolean | null | undefined;
  /** For an index that follows a collection: whether to wait for the writes that MongoDB has acknowledged. By default it waits unless the follower is more than a second behind. True waits up to the time-out, and false never does. */
  fresh?: boolean | null | undefined;
  /** Pass over a named index that does not exist. */
  ignoreUnavailable?: boolean | null | undefined;
  /** Lets a field that none of the indexes maps count as empty. By default it is an error. */
  ignoreUnmapped?: boolean | null | undefined;
  /** Names, aliases and wildcards. After a wildcard, `-name` leaves one out. */
  index: Array<string>;
  /** How long the scroll waits for the next call, up to `1d`. `5m` by default. */
  keepAlive?: string | null | undefined;
  /** A document that scores less is no match. */
  minScore?: number | null | undefined;
  /** Narrows the hits and `totalCount`, but not what is aggregated. */
  postFilter?: QueryInput | null | undefined;
  /** Raises the scores of new documents. */
  preferRecent?: PreferRecentInput | null | undefined;
  /** A query string such as `title:tides AND year:>2000`. With `query`, both must match. */
  q?: string | null | undefined;
  /** Every document matches by default. */
  query?: QueryInput | null | undefined;
  /** Lets dates, places, numbers or a script change the scores. */
  scoreBy?: ScoreByInput | null | undefined;
  /** Of every page. 10 by default. */
  size?: number | null | undefined;
  /** Scroll through one part, so that several workers can share the whole. */
  slice?: SliceInput | null | undefined;
  /** By score by default. */
  sort?: Array<SortInput> | null | undefined;
  /** Which parts of each source to return. */
  source?: SourceFilterInput | null | undefined;
  /** The stats groups that count it. `searchStats` reads them. */
  stats?: Array<string> | null | undefined;
  /** Past this, it fails with TIMEOUT. The server's `defaultSearchTimeout` by default. */
  timeout?: string | null | undefined;
  /** Score the hits even if the sort does not use `_score`. */
  trackScores?: boolean | null | undefined;
};

/** How a text's words are joined. */
export type Operator =
  /** Every word must match. */
  | 'AND'
  /** Any word may match. */
  | 'OR';

/** JSON Patch's operations (RFC 6902), and Xapiand's two for counting. */
export type PatchOperation =
  /** Sets a member, or inserts into a list. A path that ends in `/-` appends. */
  | 'ADD'
  /** Copies what is at `from` to `path`. */
  | 'COPY'
  /** Takes `value`, or 1, from the number at `path`. */
  | 'DECR'
  /** Adds `value`, or 1, to the number at `path`. */
  | 'INCR'
  /** Moves what is at `from` to `path`. */
  | 'MOVE'
  /** Removes what is at `path`. */
  | 'REMOVE'
  /** Replaces what is at `path`, which must exist. */
  | 'REPLACE'
  /** Fails the patch unless `path` holds `value`. */
  | 'TEST';

/** One step of a JSON Patch. */
export type PatchStepInput = {
  /** A JSON Pointer, for MOVE and COPY. */
  from?: string | null | undefined;
  /** For INCR and DECR: a result that reaches this number fails the patch. */
  limit?: unknown;
  /** What to do. */
  op: PatchOperation;
  /** A JSON Pointer, such as `/tags/0`. */
  path: string;
  /** Here `null` is a value like any other. */
  value?: unknown;
};

/** Matches the terms of a text or keyword field by a pattern. Every match scores the same. */
export type PatternQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** Ignore the case of ASCII letters. */
  caseInsensitive?: boolean | null | undefined;
  /** A dotted path. */
  field: string;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** The pattern. It is not analyzed. */
  value: string;
};

/** How to find and judge the corrections of a whole text. */
export type PhraseSuggestInput = {
  /** Cuts the text into words. The field's search analyzer by default. */
  analyzer?: string | null | undefined;
  /** A suggestion must score more than this many times the text itself. 1 by default. */
  confidence?: number | null | undefined;
  /** Where corrections come from. At most 5, and by default one with its defaults. */
  generators?: Array<SuggestGeneratorInput> | null | undefined;
  /** How many words in a row are judged together, up to 3. By default 2, or the field's shingle size. */
  gramSize?: number | null | undefined;
  /** How many words may be corrected, 2 by default. Below 1 it is a share. */
  maxErrors?: number | null | undefined;
  /** Drops a suggestion unless one document has all of its words. */
  mustMatch?: boolean | null | undefined;
  /** Goes after them. `</em>` by default. */
  postTag?: string | null | undefined;
  /** Goes before corrections in `highlighted`. `<em>` by default. */
  preTag?: string | null | undefined;
  /** How likely a word is to be meant as it stands. 0.95 by default. */
  realWordErrorLikelihood?: number | null | undefined;
  /** Between the words of a shingle, and of a suggestion. A space by default. */
  separator?: string | null | undefined;
  /** How many suggestions, up to 100. 5 by default. */
  size?: number | null | undefined;
  /** `stupidBackoff` by default. */
  smoothing?: SmoothingInput | null | undefined;
};

/** Puts chosen documents above the matches of a query. */
export type PinnedQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** Up to 100. They come first, in this order. */
  ids: Array<string | number>;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** What the other hits must match. */
  organic: QueryInput;
};

/** A bonus for new documents. An old one, or one with no date, keeps its score. */
export type PreferRecentInput = {
  /** A date field. */
  field: string;
  /** The age at which the bonus has halved, such as `30d`. */
  halfLife: string;
  /** The bonus of a document of now. 1 by default, which doubles its score. */
  weight?: number | null | undefined;
};

/** A component template. */
export type PutComponentTemplateInput = {
  /** The aliases that new indexes get. */
  aliases?: Array<AliasInput> | null | undefined;
  /** Fail if there is one of this name. */
  createOnly?: boolean | null | undefined;
  /** In Elasticsearch's mapping syntax, with Xapiand's parameters. */
  mappings?: unknown;
  /** An object. For your own use. */
  meta?: unknown;
  /** One of this name is replaced. */
  name: string;
  /** Such as `{number_of_shards: 4}`. */
  settings?: unknown;
  /** For your own use. */
  version?: number | null | undefined;
};

/** A script to store. */
export type PutScriptInput = {
  /** Also check its names and types for this use. By default only its syntax is checked. */
  context?: ScriptContext | null | undefined;
  /** Up to 255 bytes. A script with this id is replaced. */
  id: string | number;
  /** Only `painless`, which is the default. */
  lang?: string | null | undefined;
  /** The Painless text. */
  source: string;
};

/** An index template. It is composable if it has `priority`, components or `allowAutoCreate`, and otherwise legacy. */
export type PutTemplateInput = {
  /** The aliases that new indexes get. */
  aliases?: Array<AliasInput> | null | undefined;
  /** Whether a write creates a missing index, whatever the server setting `autoCreateIndex` says. */
  allowAutoCreate?: boolean | null | undefined;
  /** The names of its component templates. A later one overrides an earlier, and the template itself overrides all. */
  composedOf?: Array<string> | null | undefined;
  /** Fail if there is one of this name. */
  createOnly?: boolean | null | undefined;
  /** In Elasticsearch's mapping syntax, with Xapiand's parameters. */
  mappings?: unknown;
  /** An object. For your own use. */
  meta?: unknown;
  /** One of this name is replaced. */
  name: string;
  /** Those of `composedOf` that need not exist. */
  optionalComponents?: Array<string> | null | undefined;
  /** For a legacy template, which has no priority. All those that match apply, and a higher order overrides a lower. 0 by default. */
  order?: number | null | undefined;
  /** It applies to new indexes whose names match one of these, such as `logs-*`. */
  patterns: Array<string>;
  /** Of the composable templates that match, only that with the highest priority applies, and then no legacy one does. Two whose patterns overlap cannot have the same. 0 by default. */
  priority?: number | null | undefined;
  /** Such as `{number_of_shards: 4}`. */
  settings?: unknown;
  /** The index's one mapping type, as in Elasticsearch 6. Only clients of that age need it. */
  type?: string | null | undefined;
  /** For your own use. */
  version?: number | null | undefined;
};

/** Exactly one kind of query. A field that none of the indexes maps is an error. */
export type QueryInput =
  {   /** A combination of queries. */
  bool: BoolQueryInput; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never;   /** A query with some of its matches moved down. */
  boosting: BoostingQueryInput; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never;   /** A query whose matches all score the same. */
  constantScore: ConstantScoreQueryInput; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never;   /** The best of several queries. */
  disMax: DisMaxQueryInput; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never;   /** A higher score for a nearer date or place. */
  distanceFeature: DistanceFeatureQueryInput; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never;   /** Any value in a field. */
  exists: ExistsQueryInput; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never;   /** A query whose scores depend on dates, places, numbers or chance. */
  functionScore: FunctionScoreQueryInput; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never;   /** Terms that are spelt nearly as `value` is. */
  fuzzy: FuzzyQueryInput; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never;   /** A point in a box. */
  geoBoundingBox: GeoBoundingBoxQueryInput; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never;   /** A point within a distance. */
  geoDistance: GeoDistanceQueryInput; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never;   /** A point in a polygon. */
  geoPolygon: GeoPolygonQueryInput; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never;   /** Documents by id. */
  ids: IdsQueryInput; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never;   /** The nearest neighbours of a vector. */
  knn: KnnQueryInput; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never;   /** The words of a text. */
  match: MatchQueryInput; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never;   /** Every document. */
  matchAll: MatchAllQueryInput; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never;   /** The words of a text, of which the last is unfinished. */
  matchBoolPrefix: MatchQueryInput; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never;   /** No document. */
  matchNone: MatchNoneQueryInput; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never;   /** Words in their order. */
  matchPhrase: MatchPhraseQueryInput; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never;   /** A phrase whose last word is unfinished. */
  matchPhrasePrefix: MatchPhrasePrefixQueryInput; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never;   /** Documents that resemble some texts or other documents. */
  moreLikeThis: MoreLikeThisQueryInput; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never;   /** A text in several fields. */
  multiMatch: MultiMatchQueryInput; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never;   /** Conditions on one item of a nested list. */
  nested: NestedQueryInput; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never;   /** A query with chosen documents above its matches. */
  pinned: PinnedQueryInput; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never;   /** Terms that start with `value`. */
  prefix: PatternQueryInput; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never;   /** A query in Lucene's syntax. */
  queryString: QueryStringQueryInput; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never;   /** Values between bounds. */
  range: RangeQueryInput; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never;   /** Terms that fit the regular expression `value` as a whole. */
  regexp: RegexpQueryInput; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never;   /** Several rankings as one, such as by words and by a vector. */
  rrf: RrfQueryInput; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never;   /** Whatever a script accepts. */
  script: ScriptQueryInput; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never;   /** A query that a script scores. */
  scriptScore: ScriptScoreQueryInput; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never;   /** What a person has typed into a search box. */
  searchBox: SearchBoxQueryInput; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never;   /** A query in a syntax that has no errors. */
  simpleQueryString: SimpleQueryStringQueryInput; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never;   /** An exact value, or an accuracy bucket. On a text field it uses the keyword multi-field. */
  term: TermQueryInput; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never;   /** Any of several exact values. */
  terms: TermsQueryInput; termsLookup?: never; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never;   /** Any of the values in a stored document. */
  termsLookup: TermsLookupQueryInput; termsSet?: never; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never;   /** Enough of several exact values. */
  termsSet: TermsSetQueryInput; timeOfDay?: never; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never;   /** A span of the clock, on any day. */
  timeOfDay: TimeOfDayQueryInput; wildcard?: never; }
  |  { bool?: never; boosting?: never; constantScore?: never; disMax?: never; distanceFeature?: never; exists?: never; functionScore?: never; fuzzy?: never; geoBoundingBox?: never; geoDistance?: never; geoPolygon?: never; ids?: never; knn?: never; match?: never; matchAll?: never; matchBoolPrefix?: never; matchNone?: never; matchPhrase?: never; matchPhrasePrefix?: never; moreLikeThis?: never; multiMatch?: never; nested?: never; pinned?: never; prefix?: never; queryString?: never; range?: never; regexp?: never; rrf?: never; script?: never; scriptScore?: never; searchBox?: never; simpleQueryString?: never; term?: never; terms?: never; termsLookup?: never; termsSet?: never; timeOfDay?: never;   /** Terms that fit `value`, in which `*` is any characters and `?` is one. */
  wildcard: PatternQueryInput; };

/** Matches a query in Lucene's syntax, such as `title:(tide OR "full moon") AND year:>2000`. Bad syntax is an error. */
export type QueryStringQueryInput = {
  /** Whether a pattern may start with `*` or `?`, which is slow. True by default. */
  allowLeadingWildcard?: boolean | null | undefined;
  /** Analyze the text before a final `*`, where it is otherwise only normalized. */
  analyzeWildcard?: boolean | null | undefined;
  /** An analyzer of the index, in the place of the field's. */
  analyzer?: string | null | undefined;
  /** Whether a synonym of several words must match as a phrase. If not, its words may lie anywhere. True by default. */
  autoGenerateSynonymsPhraseQuery?: boolean | null | undefined;
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** One path or wildcard, in the place of `fields`. */
  defaultField?: string | null | undefined;
  /** Between words that have no operator. OR by default. */
  defaultOperator?: Operator | null | undefined;
  /** Paths and wildcards, each with an optional boost: `title^2`, `name.*`. By default those of the setting `query.default_field`, or else the global fields, or else all. */
  fields?: Array<string> | null | undefined;
  /** The first month of a year and of its first quarter, as in `now/y`. JANUARY by default. */
  fiscalYearStart?: Month | null | undefined;
  /** How many edits a term may be off: 0, 1, 2, `"AUTO"` (one from 3 characters, two from 6) or `"AUTO:4,8"`. It applies to a `~` with no number, and is AUTO by default. */
  fuzziness?: number | `${number}` | 'AUTO' | 'auto' | `${'AUTO' | 'auto'}:${number},${number}` | null | undefined;
  /** Let a field that cannot take the text, such as a number, match nothing and be no error. True by default only when all fields are searched. */
  lenient?: boolean | null | undefined;
  /** How many of the index's terms may stand for one word. 50 by default. */
  maxExpansions?: number | null | undefined;
  /** How many of the optional words must match: `2`, `-1`, `"75%"` or `"3<90%"`. */
  minimumShouldMatch?: number | string | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** How many moves the words of a phrase may be from their places. A swap takes two. 0 by default. */
  phraseSlop?: number | null | undefined;
  /** How many characters at the start of a fuzzy term must be right. 0 by default. */
  prefixLength?: number | null | undefined;
  /** The analyzer of phrases. */
  quoteAnalyzer?: string | null | undefined;
  /** A phrase goes to the field with this after its name, such as `.exact`, where there is one. */
  quoteFieldSuffix?: string | null | undefined;
  /** What to look for. It is analyzed as its field is. */
  text: string;
  /** How much the fields other than the best count, from 0 to 1. The type sets the default. */
  tieBreaker?: number | null | undefined;
  /** The zone of dates with no offset, and of rounding. */
  timeZone?: string | null | undefined;
  /** Whether swapping two neighbours is one edit. True by default. */
  transpositions?: boolean | null | undefined;
  /** BEST_FIELDS by default. */
  type?: MultiMatchType | null | undefined;
  /** The first day of a week, as in `now/w`. MONDAY by default. */
  weekStart?: Weekday | null | undefined;
};

/** A factor that is spread evenly from 0 up to 1. */
export type RandomScoreInput = {
  /** Documents with the same value get the same factor. The id by default. */
  field?: string | null | undefined;
  /** A number or a text. The same seed gives the same order. By default each search has a new one. */
  seed?: unknown;
};

/** An end of a range. */
export type RangeBound =
  /** Greater than. Rounds up. */
  | 'GT'
  /** At least. Rounds down. */
  | 'GTE'
  /** Less than. Rounds down. */
  | 'LT'
  /** At most. Rounds up. */
  | 'LTE';

/** Matches values between bounds. A date bound is a formatted date, an epoch number, date parts or a date-math expression; `gt` and `lte` round up. */
export type RangeQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A dotted path. When absent, the fields with global values. */
  field?: string | null | undefined;
  /** The first month of a year and of its first quarter, as in `now/y`. JANUARY by default. */
  fiscalYearStart?: Month | null | undefined;
  /** How this query's dates are written, in the place of the field's format. */
  format?: string | null | undefined;
  /** Greater than. */
  gt?: unknown;
  /** At least. */
  gte?: unknown;
  /** Less than. */
  lt?: unknown;
  /** At most. */
  lte?: unknown;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** For a field that holds ranges, such as a `date_range`. INTERSECTS by default. */
  relation?: RangeRelation | null | undefined;
  /** The zone of dates with no offset, and of rounding: `Europe/Berlin` or `+01:00`. */
  timeZone?: string | null | undefined;
  /** The first day of a week, as in `now/w`. MONDAY by default. */
  weekStart?: Weekday | null | undefined;
};

/** How a document's range lies to the range of a query. */
export type RangeRelation =
  /** It covers the whole of the query's. */
  | 'CONTAINS'
  /** The two overlap. */
  | 'INTERSECTS'
  /** It lies wholly inside the query's. */
  | 'WITHIN';

/** An optional operator of a regular expression. When it is off, its character stands for itself. */
export type RegexpFlag =
  /** `@` matches any text. */
  | 'ANYSTRING'
  /** `~a` matches whatever `a` does not. */
  | 'COMPLEMENT'
  /** `#` matches nothing, not even an empty text. */
  | 'EMPTY'
  /** `a&b` matches what both sides do. */
  | 'INTERSECTION'
  /** `<1-100>` matches the whole numbers from one to the other. */
  | 'INTERVAL';

/** Matches the terms of a text or keyword field by a regular expression. Every match scores the same. */
export type RegexpQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** Ignore the case of letters. */
  caseInsensitive?: boolean | null | undefined;
  /** A dotted path. */
  field: string;
  /** The optional operators that are on. All by default. */
  flags?: Array<RegexpFlag> | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** The expression. It is not analyzed. */
  value: string;
};

/** Where the copies go. */
export type ReindexDestinationInput = {
  /** An id that is already there is a conflict. */
  createOnly?: boolean | null | undefined;
  /** The copies have no routing value, unless `routing` gives one. */
  discardRouting?: boolean | null | undefined;
  /** An index or an alias. A missing index is created. */
  index: string;
  /** The routing value of every copy. By default each keeps its own. */
  routing?: string | null | undefined;
  /** INTERNAL, the default, overwrites. The others keep the source's versions, and replace only older ones. A live reindex always keeps them. */
  versionType?: VersionType | null | undefined;
};

/** A copy of documents from some indexes to another. */
export type ReindexInput = {
  /** Documents in a commit, up to 10,000. By default 1,000, 5,000 for a reindex, or a second's worth under a throttle. */
  batchSize?: number | null | undefined;
  /** ABORT by default. */
  conflicts?: ConflictPolicy | null | undefined;
  /** By default the destination takes the source's definitions for the fields that it lacks, and a new one its settings too. True adds the whole mapping first, or refuses a conflict. False has the types guessed. */
  copyMapping?: boolean | null | undefined;
  /** Where to. */
  destination: ReindexDestinationInput;
  /** Gives the counts, the failures and some samples, and writes nothing. */
  dryRun?: boolean | null | undefined;
  /** Send the request again with the same key, and it returns the same task. */
  idempotencyKey?: string | null | undefined;
  /** For a source that is still being written to. */
  live?: LiveReindexInput | null | undefined;
  /** Stops after this many documents. */
  maxDocs?: number | null | undefined;
  /** How many documents may fail before the task does. 0 by default. */
  maxFailures?: number | null | undefined;
  /** The most documents to take in a second. No limit by default. */
  requestsPerSecond?: number | null | undefined;
  /** May change `ctx._source`, `_id`, `_index`, `_version`, `_routing` and `op`. */
  script?: ScriptInput | null | undefined;
  /** Also keeps the counts for this many shares of the ids. It is no faster. */
  slices?: number | null | undefined;
  /** What to copy. */
  source: ReindexSourceInput;
  /** False returns the running task at once. */
  wait?: boolean | null | undefined;
  /** How many members of the replica set must be healthy for the write to start: a number, or `"all"`. */
  waitForActiveShards?: unknown;
};

/** The documents to copy: all of the indexes, unless there is a query. */
export type ReindexSourceInput = {
  /** An index that follows a collection is first given time to get its latest writes. False copies it as it is. */
  fresh?: boolean | null | undefined;
  /** Names, aliases and wildcards. They are resolved once, at the start. */
  index: Array<string>;
  /** Which documents to take. */
  query?: QueryInput | null | undefined;
  /** The server that has the indexes, if it is not this one. */
  remote?: RemoteInput | null | undefined;
  /** Takes one share of the matches, so that several tasks can divide them. */
  slice?: SliceInput | null | undefined;
  /** The order to take them in. By id by default, which is fastest. */
  sort?: Array<SortInput> | null | undefined;
  /** Which parts of each document to copy. */
  source?: SourceFilterInput | null | undefined;
};

/** An Elasticsearch, an OpenSearch or another Kalends. No reply or log repeats its credentials. */
export type RemoteInput = {
  /** 30 seconds by default. */
  connectTimeout?: string | null | undefined;
  /** HTTP headers, such as for an API key. Kept like the password. */
  headers?: unknown;
  /** Such as `https://search.example.com:9200`. KALENDS_REINDEX_ALLOW must list it. */
  host: string;
  /** Stored encrypted, and only while the task runs. */
  password?: string | null | undefined;
  /** In the remote's own DSL, in the place of the source's `query`. */
  query?: unknown;
  /** The longest silence. 30 seconds by default. */
  socketTimeout?: string | null | undefined;
  /** For basic authentication. */
  username?: string | null | undefined;
};

/** Takes aliases from indexes. */
export type RemoveAliasInput = {
  /** Names of indexes, or wildcards. */
  index: Array<string>;
  /** Names of aliases, or wildcards. At least one must match. */
  name: Array<string>;
};

/** A key to revoke. */
export type RevokeApiKeyInput = {
  /** Its id. */
  id: string | number;
};

/** Reciprocal rank fusion: matches the best documents of each query, and scores them by their ranks. */
export type RrfQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** Every query ranks only its matches. */
  filter?: QueryInput | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** Each ranks the documents by its own score. */
  queries: Array<QueryInput>;
  /** Each query adds 1 / (this + the rank) to a score. 60 by default. A lower one favours the first ranks. */
  rankConstant?: number | null | undefined;
  /** How many of each query's best documents match. 100 by default, and 10000 at most. */
  rankWindowSize?: number | null | undefined;
};

/** Functions of each document that change a search's scores, as a `functionScore` around its query would. */
export type ScoreByInput = {
  /** MULTIPLY by default. */
  boostMode?: BoostMode | null | undefined;
  /** Each gives a factor. */
  functions: Array<ScoreFunctionInput>;
  /** The most that the functions can come to together. */
  maxBoost?: number | null | undefined;
  /** MULTIPLY by default. */
  scoreMode?: ScoreMode | null | undefined;
};

/** One factor of a score: a `weight`, one of the functions, or both. */
export type ScoreFunctionInput = {
  /** Falls by the same share over each equal distance. */
  exp?: DecayInput | null | undefined;
  /** A field's value. */
  fieldValueFactor?: FieldValueFactorInput | null | undefined;
  /** The documents that it applies to. All by default. */
  filter?: QueryInput | null | undefined;
  /** Falls slowly, then fast, then slowly. */
  gauss?: DecayInput | null | undefined;
  /** Falls in a straight line, down to 0. */
  linear?: DecayInput | null | undefined;
  /** A shuffle. */
  randomScore?: RandomScoreInput | null | undefined;
  /** Returns a number of 0 or more. It reads `doc['field']`, `_score` and `params`. */
  script?: ScriptInput | null | undefined;
  /** Multiplies the function. Alone, it is the function. */
  weight?: number | null | undefined;
};

/** How the functions that apply to a document make one factor. If none applies, it is 1. */
export type ScoreMode =
  /** Their mean, weighted by their weights. */
  | 'AVG'
  /** The first one. */
  | 'FIRST'
  /** The highest. */
  | 'MAX'
  /** The lowest. */
  | 'MIN'
  /** Their product. */
  | 'MULTIPLY'
  /** Their sum. */
  | 'SUM';

/** Where a script runs, which decides the variables that it has. */
export type ScriptContext =
  /** On each value that an aggregation reads, with `_value`, `doc`, `_score` and `params`. */
  | 'AGGS'
  /** In a `script` query or a `termsSet`, with `doc` and `params`. */
  | 'FILTER'
  /** On a document that is being indexed, with `_doc`, `_old_doc` and `params`. */
  | 'INDEX'
  /** In a score, a sort or a script field, with `doc`, `_score` and `params`. */
  | 'SCORE'
  /** In an update, an update by query or a reindex, with `ctx` and `params`. */
  | 'UPDATE';

/** A value to compute for each hit. */
export type ScriptFieldInput = {
  /** Leave the value out of a hit on which the script fails. */
  ignoreFailure?: boolean | null | undefined;
  /** Its key in the result. */
  name: string;
  /** It reads `doc['field']`, `_score`, `params` and the source as `params._source`. */
  script: ScriptInput;
};

/** A Painless script: its `source`, or the `id` of a stored one. */
export type ScriptInput = {
  /** The id of a stored script, in the place of `source`. */
  id?: string | number | null | undefined;
  /** Only `painless`, which is the default. */
  lang?: string | null | undefined;
  /** An object, which the script reads as `params`. */
  params?: unknown;
  /** Such as `ctx._source.likes += params.count`. */
  source?: string | null | undefined;
};

/** Matches the documents for which a script returns true. It runs after the clauses beside it. */
export type ScriptQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** It reads `doc['field']` and `params`. */
  script: ScriptInput;
};

/** Replaces a query's scores with what a script returns. */
export type ScriptScoreQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A document that scores less is no match. */
  minScore?: number | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** What must match. */
  query: QueryInput;
  /** Returns a number of 0 or more. It reads `doc['field']`, `_score` and `params`. */
  script: ScriptInput;
};

/** What the script of a sort returns. */
export type ScriptSortType =
  /** A number. */
  | 'NUMBER'
  /** A text, which sorts by code point. */
  | 'STRING';

/** Matches the words of a text in any of some fields, whatever their case and accents, and despite typos. The last word may be unfinished. */
export type SearchBoxQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** Whether a search that would find nothing drops some words, and lists them in `droppedWords`. True by default. */
  dropWords?: boolean | null | undefined;
  /** Paths and wildcards, the most important first. By default those of the setting `query.default_field`, or all text and keyword fields. */
  fields?: Array<string> | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** Quotes make a phrase. No text is an error, and one without words matches everything. */
  text: string;
};

/** Matches a query such as `"full moon" +tide -neap`. What makes no sense in it is passed over. */
export type SimpleQueryStringQueryInput = {
  /** Analyze the text before a final `*`, where it is otherwise only normalized. */
  analyzeWildcard?: boolean | null | undefined;
  /** An analyzer of the index, in the place of the field's. */
  analyzer?: string | null | undefined;
  /** Whether a synonym of several words must match as a phrase. If not, its words may lie anywhere. True by default. */
  autoGenerateSynonymsPhraseQuery?: boolean | null | undefined;
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** Between words that have no operator. OR by default. */
  defaultOperator?: Operator | null | undefined;
  /** Paths and wildcards, each with an optional boost: `title^2`, `name.*`. By default those of the setting `query.default_field`, or else the global fields, or else all. */
  fields?: Array<string> | null | undefined;
  /** The operators that are on, such as `OR|AND|PREFIX`. All by default. */
  flags?: string | null | undefined;
  /** Let a field that cannot take the text, such as a number, match nothing and be no error. True by default only when all fields are searched. */
  lenient?: boolean | null | undefined;
  /** How many of the index's terms may stand for one word. 50 by default. */
  maxExpansions?: number | null | undefined;
  /** How many of the optional words must match: `2`, `-1`, `"75%"` or `"3<90%"`. */
  minimumShouldMatch?: number | string | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** How many characters at the start of a fuzzy term must be right. 0 by default. */
  prefixLength?: number | null | undefined;
  /** A phrase goes to the field with this after its name, such as `.exact`, where there is one. */
  quoteFieldSuffix?: string | null | undefined;
  /** What to look for. It is analyzed as its field is. */
  text: string;
  /** Whether swapping two neighbours is one edit. True by default. */
  transpositions?: boolean | null | undefined;
};

/** One of several parts that share no document, and together hold every match. */
export type SliceInput = {
  /** From 0. */
  id: number;
  /** How many parts there are, up to 1024. */
  max: number;
};

/** Exactly one way to judge a run of words that no document has. */
export type SmoothingInput =
  {   /** As if every run had been seen a little. */
  laplace: LaplaceInput; linearInterpolation?: never; stupidBackoff?: never; }
  |  { laplace?: never;   /** By a mix of lengths. */
  linearInterpolation: LinearInterpolationInput; stupidBackoff?: never; }
  |  { laplace?: never; linearInterpolation?: never;   /** By a shorter run. */
  stupidBackoff: StupidBackoffInput; };

/** The direction of a sort. */
export type SortDirection =
  /** Lowest first. */
  | 'ASC'
  /** Highest first. */
  | 'DESC';

/** One key of a sort. Ties go by id. */
export type SortInput = {
  /** DESC for `_score`, and otherwise ASC. */
  direction?: SortDirection | null | undefined;
  /** ARC by default. */
  distanceType?: DistanceType | null | undefined;
  /** A dotted path, `_score`, `_id` or `_script`. */
  field: string;
  /** Let it be no error that none of the indexes has the field. */
  ignoreUnmapped?: boolean | null | undefined;
  /** LAST by default. */
  missing?: SortMissing | null | undefined;
  /** Sort a document that lacks the field as if it had this value. */
  missingValue?: unknown;
  /** MIN when ascending, and MAX when descending. */
  mode?: SortMode | null | undefined;
  /** Take the values of only some items. Give one for each list that you filter, the outermost first. */
  nested?: Array<ItemFilterInput> | null | undefined;
  /** For a field of points: sort by the distance from here. */
  origin?: GeoPointInput | null | undefined;
  /** In the place of `origin`. `mode` chooses among the distances from all of them. */
  origins?: Array<GeoPointInput> | null | undefined;
  /** With the field `_script`: returns a hit's value, or null. It reads `doc['field']` and `_score`. */
  script?: ScriptInput | null | undefined;
  /** NUMBER by default. */
  scriptType?: ScriptSortType | null | undefined;
  /** Of the distance in `sortValues`. M by default. */
  unit?: DistanceUnit | null | undefined;
};

/** Where documents that lack the field go, in either direction. */
export type SortMissing =
  /** Before all others. */
  | 'FIRST'
  /** After all others. */
  | 'LAST';

/** Which of a document's several values a sort uses. */
export type SortMode =
  /** Their mean, rounded if the field holds whole numbers. */
  | 'AVG'
  /** The highest. */
  | 'MAX'
  /** The middle one, or the mean of the middle two. */
  | 'MEDIAN'
  /** The lowest. */
  | 'MIN'
  /** Their sum. */
  | 'SUM';

/** How the hits of a page are put in order. */
export type SortPlan =
  /** The sort values or scores of the matches are computed, and the first are kept. */
  | 'COMPUTED_KEYS'
  /** By one value as it is stored, which a segment may already have in order. */
  | 'STORED_KEY';

/** A field whose values are read from the source. */
export type SourceFieldInput = {
  /** A dotted path or a wildcard. */
  field: string;
  /** For dates a date format, and for points `geojson` or `wkt`. */
  format?: string | null | undefined;
  /** Also give what the source has here that is not mapped. */
  includeUnmapped?: boolean | null | undefined;
};

/** Which parts of a source to return. Patterns are dotted paths, in which `*` matches anything. */
export type SourceFilterInput = {
  /** False returns no source at all. */
  enabled?: boolean | null | undefined;
  /** Leave these out, even if they are included. */
  excludes?: Array<string> | null | undefined;
  /** Return only these. A pattern that matches an object covers all of it. */
  includes?: Array<string> | null | undefined;
  /** Whether to return `dense_vector` fields. A search's hits lack them by default, unless `includes` covers them. Gets, scrolls and changes have them. */
  vectors?: boolean | null | undefined;
};

/** A stored document. */
export type StoredExampleInput = {
  /** Its id. */
  id: string | number;
  /** By default the one that is searched. */
  index?: string | null | undefined;
  /** The routing that it was written with. */
  routing?: string | null | undefined;
};

/** How the likeness of two words is scored. */
export type StringDistance =
  /** By their edits, of which a swap is one. */
  | 'DAMERAU_LEVENSHTEIN'
  /** By the characters that they share, with a bonus for a common start. */
  | 'JARO_WINKLER'
  /** By their edits, of which a swap is two. */
  | 'LEVENSHTEIN'
  /** By the pairs of characters that they share. */
  | 'NGRAM';

/** Falls back on a shorter run of words. */
export type StupidBackoffInput = {
  /** Multiplies its probability. 0.4 by default. */
  discount?: number | null | undefined;
};

/** One source of corrections for the words of a phrase. */
export type SuggestGeneratorInput = {
  /** The lowest score of a correction. 0.5 by default. */
  accuracy?: number | null | undefined;
  /** The suggester's own field by default. */
  field?: string | null | undefined;
  /** 1, or by default 2. */
  maxEdits?: number | null | undefined;
  /** Times `size`: how many of the nearest terms are ranked. 5 by default. */
  maxInspections?: number | null | undefined;
  /** A word that is in more documents counts as right. Below 1 it is a share, 0.01 by default. */
  maxTermFreq?: number | null | undefined;
  /** A correction must be in more documents than this. Below 1 it is a share of them all. */
  minDocFreq?: number | null | undefined;
  /** A shorter word is not corrected. 4 by default. */
  minWordLength?: number | null | undefined;
  /** MISSING by default. */
  mode?: SuggestMode | null | undefined;
  /** An analyzer for each term that is found. */
  postFilter?: string | null | undefined;
  /** An analyzer for each word before it is looked up. */
  preFilter?: string | null | undefined;
  /** How many characters at the start must be right. 1 by default. */
  prefixLength?: number | null | undefined;
  /** How many corrections for each word, up to 100. 5 by default. */
  size?: number | null | undefined;
  /** SCORE by default. */
  sort?: SuggestOrder | null | undefined;
  /** DAMERAU_LEVENSHTEIN by default. */
  stringDistance?: StringDistance | null | undefined;
};

/** Which words are corrected. */
export type SuggestMode =
  /** Any, to any term that is near. */
  | 'ALWAYS'
  /** Those that no document has. */
  | 'MISSING'
  /** Any, but only to a term that more documents have. */
  | 'POPULAR';

/** The order of a word's corrections. */
export type SuggestOrder =
  /** The commonest first. */
  | 'FREQUENCY'
  /** The most alike first. */
  | 'SCORE';

/** What a task does. More kinds may be added. */
export type TaskKind =
  /** Gives a field a new definition, in place. */
  | 'CHANGE_FIELD'
  /** Compares terms and counts with the sources, and may repair them. */
  | 'CHECK_INDEXES'
  /** Deletes the documents that match a query. */
  | 'DELETE_BY_QUERY'
  /** Keeps an index equal to a collection, until it is stopped. */
  | 'FOLLOW_COLLECTION'
  /** Copies documents to another index. */
  | 'REINDEX'
  /** Changes the documents that match a query. */
  | 'UPDATE_BY_QUERY'
  /** Compares a followed index with its collection. */
  | 'VERIFY_FOLLOWER';

/** Where a task stands. What it has written stays, however it ends. */
export type TaskStatus =
  /** It was cancelled. */
  | 'CANCELLED'
  /** It stopped early. `error` says why. */
  | 'FAILED'
  /** A server is carrying it out, or soon will. */
  | 'RUNNING'
  /** It reached its end, with no more failures than it was allowed. */
  | 'SUCCEEDED';

/** Keeps each field's most characteristic terms, by tf-idf. A term that no stored document has is left out. */
export type TermFilterInput = {
  /** The most documents with the term. */
  maxDocFreq?: number | null | undefined;
  /** For each field. 25 by default. */
  maxNumTerms?: number | null | undefined;
  /** The most occurrences in this document. */
  maxTermFreq?: number | null | undefined;
  /** The length of the longest term. 0 is no bound. */
  maxWordLength?: number | null | undefined;
  /** The fewest documents with the term. */
  minDocFreq?: number | null | undefined;
  /** The fewest occurrences in this document. */
  minTermFreq?: number | null | undefined;
  /** The length of the shortest term. */
  minWordLength?: number | null | undefined;
};

/** Matches a value exactly. A date with no time matches its whole day. */
export type TermQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** Ignore the case of ASCII letters, in a text or keyword field. */
  caseInsensitive?: boolean | null | undefined;
  /** A dotted path, or one of its accuracies such as `birthday._month`. When absent, the fields with global terms. */
  field?: string | null | undefined;
  /** The first month of a year and of its first quarter, as in `now/y`. JANUARY by default. */
  fiscalYearStart?: Month | null | undefined;
  /** How this query's dates are written, in the place of the field's format. */
  format?: string | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** The zone of dates with no offset, and of rounding: `Europe/Berlin` or `+01:00`. */
  timeZone?: string | null | undefined;
  /** In any form that the field takes. */
  value: unknown;
  /** The first day of a week, as in `now/w`. MONDAY by default. */
  weekStart?: Weekday | null | undefined;
};

/** Which terms may stand for a word. */
export type TermSuggestInput = {
  /** The lowest score of a correction. 0.5 by default. */
  accuracy?: number | null | undefined;
  /** Cuts the text into words. The field's search analyzer by default. */
  analyzer?: string | null | undefined;
  /** 1, or by default 2. */
  maxEdits?: number | null | undefined;
  /** Times `size`: how many of the nearest terms are ranked. 5 by default. */
  maxInspections?: number | null | undefined;
  /** A word that is in more documents counts as right. Below 1 it is a share, 0.01 by default. */
  maxTermFreq?: number | null | undefined;
  /** A correction must be in more documents than this. Below 1 it is a share of them all. */
  minDocFreq?: number | null | undefined;
  /** A shorter word is not corrected. 4 by default. */
  minWordLength?: number | null | undefined;
  /** MISSING by default. */
  mode?: SuggestMode | null | undefined;
  /** How many characters at the start must be right. 1 by default. */
  prefixLength?: number | null | undefined;
  /** How many corrections for each word, up to 100. 5 by default. */
  size?: number | null | undefined;
  /** SCORE by default. */
  sort?: SuggestOrder | null | undefined;
  /** DAMERAU_LEVENSHTEIN by default. */
  stringDistance?: StringDistance | null | undefined;
};

/** Which terms to give, and what to say of them. */
export type TermVectorOptionsInput = {
  /** Names and wildcards. By default every text and keyword field. */
  fields?: Array<string> | null | undefined;
  /** By default every term is given. */
  filter?: TermFilterInput | null | undefined;
  /** Statistics stay those of the indexed terms. */
  perFieldAnalyzer?: Array<FieldAnalyzerInput> | null | undefined;
  /** Fill in `docFreq` and `totalTermFreq`. It reads every document that has one of the terms. */
  termStatistics?: boolean | null | undefined;
};

/** One document of `multiTermVectors`. Takes `id` or `document`. */
export type TermVectorsRefInput = {
  /** In place of an id: a document that is not stored. It changes neither the mapping nor the statistics. */
  document?: unknown;
  /** The id of a stored document. */
  id?: string | number | null | undefined;
  /** By default that of the call. */
  index?: string | null | undefined;
  /** Each that it leaves out is that of the call. */
  options?: TermVectorOptionsInput | null | undefined;
  /** Needed only where the mapping requires it. */
  routing?: string | null | undefined;
  /** Fail with VERSION_CONFLICT if the document is at another version. */
  version?: number | bigint | null | undefined;
};

/** Matches any of the values that a stored document holds. A missing document holds none. */
export type TermsLookupQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** The field to match. */
  field: string;
  /** That document's id. */
  id: string | number;
  /** The index of the document that holds the values. */
  index: string;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** Where in its source the values are, as a dotted path. */
  path: string;
  /** Its routing, if its index requires one. */
  routing?: string | null | undefined;
};

/** Matches any of several values exactly. */
export type TermsQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A dotted path, or one of its accuracies such as `birthday._month`. */
  field: string;
  /** The first month of a year and of its first quarter, as in `now/y`. JANUARY by default. */
  fiscalYearStart?: Month | null | undefined;
  /** How this query's dates are written, in the place of the field's format. */
  format?: string | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** The zone of dates with no offset, and of rounding: `Europe/Berlin` or `+01:00`. */
  timeZone?: string | null | undefined;
  /** In any form that the field takes. */
  values: Array<unknown>;
  /** The first day of a week, as in `now/w`. MONDAY by default. */
  weekStart?: Weekday | null | undefined;
};

/** Matches documents that have enough of some values. Give exactly one of the three minimums. */
export type TermsSetQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A dotted path. */
  field: string;
  /** How many must match: `2`, `-1` or `"75%"`. */
  minimumShouldMatch?: number | string | null | undefined;
  /** The field in which each document says how many. One that lacks it does not match. */
  minimumShouldMatchField?: string | null | undefined;
  /** Returns how many. `params.num_terms` is the number of values. */
  minimumShouldMatchScript?: ScriptInput | null | undefined;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** In any form that the field takes. */
  values: Array<unknown>;
};

/** Each value of a field is a key. */
export type TermsSourceInput = {
  /** ASC by default. */
  direction?: SortDirection | null | undefined;
  /** A dotted path. Give this, `script`, or both. */
  field?: string | null | undefined;
  /** How the keys are printed, in place of the field's format. */
  format?: string | null | undefined;
  /** Gives documents with no value the key null. Without it, they are in no bucket. */
  missingBucket?: MissingBucket | null | undefined;
  /** Its name in the keys. By default the path of the field, or else `script`. */
  name?: string | null | undefined;
  /** Computes the values from `doc`, or with `field` from each `_value`. It returns one, a list, or null for none. */
  script?: ScriptInput | null | undefined;
  /** Whose calendar: `Europe/Berlin` or `+01:00`. UTC by default. */
  timeZone?: string | null | undefined;
  /** The type of the script's results. By default it is like the field's, or else what the aggregation needs: DOUBLE, DATE or STRING. */
  valueType?: ValueType | null | undefined;
};

/** Matches dates or times by the clock, on any day. Bounds are times such as `09:30`; from `22:00` to `06:00` spans midnight. */
export type TimeOfDayQueryInput = {
  /** Multiplies the score. 1 by default. */
  boost?: number | null | undefined;
  /** A date field or a time field. */
  field: string;
  /** Greater than. */
  gt?: unknown;
  /** At least. */
  gte?: unknown;
  /** Less than. */
  lt?: unknown;
  /** At most. */
  lte?: unknown;
  /** A hit that matches this clause has the name in its `matchedQueries`. */
  name?: string | null | undefined;
  /** Whose clock. UTC by default. */
  timeZone?: string | null | undefined;
};

/** The number of each bucket that a trend follows. */
export type TrendMeasure =
  /** The mean of `field`. */
  | 'AVG'
  /** The number of distinct values in `field`. */
  | 'CARDINALITY'
  /** The number of documents. */
  | 'COUNT'
  /** The highest value in `field`. */
  | 'MAX'
  /** The median of `field`. */
  | 'MEDIAN'
  /** The median absolute deviation of `field`. */
  | 'MEDIAN_ABSOLUTE_DEVIATION'
  /** The lowest value in `field`. */
  | 'MIN'
  /** The percentile of `field` at `percent`. */
  | 'PERCENTILE'
  /** The percent of the values in `field` that are at most `value`. */
  | 'PERCENTILE_RANK'
  /** The standard deviation of `field`. */
  | 'STD_DEVIATION'
  /** The sum of `field`. */
  | 'SUM'
  /** The number of values in `field`. */
  | 'VALUE_COUNT'
  /** The mean of `field`, by `weight`. */
  | 'WEIGHTED_AVG';

/** A change to aliases. */
export type UpdateAliasesInput = {
  /** All take effect at one moment, or none does. */
  actions: Array<AliasActionInput>;
};

/** The documents to change, and how. */
export type UpdateByQueryInput = {
  /** Must be true when there is no `query`, and then takes every document. */
  all?: boolean | null | undefined;
  /** Documents in a commit, up to 10,000. By default 1,000, 5,000 for a reindex, or a second's worth under a throttle. */
  batchSize?: number | null | undefined;
  /** ABORT by default. */
  conflicts?: ConflictPolicy | null | undefined;
  /** Gives the counts, the failures and some samples, and writes nothing. */
  dryRun?: boolean | null | undefined;
  /** Send the request again with the same key, and it returns the same task. */
  idempotencyKey?: string | null | undefined;
  /** Pass over a name that does not exist. */
  ignoreUnavailable?: boolean | null | undefined;
  /** Names, aliases and wildcards. They are resolved once, at the start. */
  index: Array<string>;
  /** Stops after this many documents. */
  maxDocs?: number | null | undefined;
  /** How many documents may fail before the task does. 0 by default. */
  maxFailures?: number | null | undefined;
  /** Which documents to take. */
  query?: QueryInput | null | undefined;
  /** The most documents to take in a second. No limit by default. */
  requestsPerSecond?: number | null | undefined;
  /** Takes a document that has changed since the start as it is now, if it still matches. */
  retryConflicts?: boolean | null | undefined;
  /** Without one, each document is indexed again as it is, which picks up new mapped fields. */
  script?: ScriptInput | null | undefined;
  /** Takes one share of the matches, so that several tasks can divide them. */
  slice?: SliceInput | null | undefined;
  /** Also keeps the counts for this many shares of the ids. It is no faster. */
  slices?: number | null | undefined;
  /** The order to take them in. By id by default, which is fastest. */
  sort?: Array<SortInput> | null | undefined;
  /** False returns the running task at once. */
  wait?: boolean | null | undefined;
  /** How many members of the replica set must be healthy for the write to start: a number, or `"all"`. */
  waitForActiveShards?: unknown;
};

/** A change to a stored document. Unless it has a condition, it never loses to a concurrent one. */
export type UpdateDocumentInput = {
  /** Has nothing left to do: a write is durable when it returns. */
  commit?: boolean | null | undefined;
  /** Write nothing if nothing would change. True by default, but false with a script. */
  detectNoop?: boolean | null | undefined;
  /** Merged into the stored document. Objects merge; all else replaces. */
  doc?: unknown;
  /** Store `doc` when there is no document to update. */
  docAsUpsert?: boolean | null | undefined;
  /** The id of the document. */
  id: string | number;
  /** Send the request again with the same key, within 15 minutes, and nothing in it is applied twice. */
  idempotencyKey?: string | null | undefined;
  /** Goes with `ifSeqNo`. It may be left out, as it is always 1. */
  ifPrimaryTerm?: number | bigint | null | undefined;
  /** Write only if the document still has this sequence number. */
  ifSeqNo?: number | bigint | null | undefined;
  /** An index or an alias. Required, except in a bulk request that names a default. */
  index?: string | null | undefined;
  /** A JSON Patch, in the place of `doc`. All its steps apply, or none. */
  patch?: Array<PatchStepInput> | null | undefined;
  /** Has nothing left to do: a write is searchable when it returns. */
  refresh?: boolean | null | undefined;
  /** Stored and returned. It does not decide where the document lives. */
  routing?: string | null | undefined;
  /** Edits `ctx._source`, or sets `ctx.op` to `delete` or `noop`. It overrides `doc`. */
  script?: ScriptInput | null | undefined;
  /** Run `script` on the upsert too, with `ctx.op` set to `create`. */
  scriptedUpsert?: boolean | null | undefined;
  /** Which parts of the source the payload's `document` returns. */
  source?: SourceFilterInput | null | undefined;
  /** How long the write may wait before its commit starts. One minute by default. */
  timeout?: string | null | undefined;
  /** The index's one mapping type, as in Elasticsearch 6. A second one is a MAPPING_CONFLICT. */
  type?: string | null | undefined;
  /** Stored as it is when there is no document to update. */
  upsert?: unknown;
  /** A condition or a new version, as `versionType` says. */
  version?: number | bigint | null | undefined;
  /** INTERNAL by default. */
  versionType?: VersionType | null | undefined;
  /** How many members of the replica set must be healthy for the write to start: a number, or `"all"`. */
  waitForActiveShards?: unknown;
};

/** Settings to change on indexes. */
export type UpdateIndexSettingsInput = {
  /** Names, aliases and wildcards. */
  index: Array<string>;
  /** The settings that change. `null` restores a default. `retention` removes old documents for good, so try it with `previewRetention` first. */
  settings: unknown;
};

/** Fields to add to indexes, and parameters to change. */
export type UpdateMappingInput = {
  /** Names, aliases and wildcards. */
  index: Array<string>;
  /** In Elasticsearch's mapping syntax, with Xapiand's parameters. What it leaves out stays as it is. */
  mappings: unknown;
  /** The index's one mapping type, as in Elasticsearch 6. Only clients of that age need it. */
  type?: string | null | undefined;
};

/** The settings that change. What is left out stays as it is. */
export type UpdateServerSettingsInput = {
  /** Whether a write to a missing index creates it. */
  autoCreateIndex?: boolean | null | undefined;
  /** The timeout of a search that gives none. Null for no limit. */
  defaultSearchTimeout?: string | null | undefined;
  /** Whether deleting indexes refuses wildcards and `_all`. True by default. */
  destructiveRequiresName?: boolean | null | undefined;
};

/** What the results of an aggregation's script are taken as. */
export type ValueType =
  /** True or false. */
  | 'BOOLEAN'
  /** Dates, or milliseconds since 1970. */
  | 'DATE'
  /** Numbers. */
  | 'DOUBLE'
  /** IP addresses, as text. */
  | 'IP'
  /** Whole numbers, exact in 64 bits. A fraction is dropped. */
  | 'LONG'
  /** Text. */
  | 'STRING';

/** An index to compare with its collection. */
export type VerifyFollowerInput = {
  /** A followed index, or an alias of one. */
  index: string;
  /** The most documents to take in a second. No limit by default. */
  requestsPerSecond?: number | null | undefined;
  /** False returns the running task at once. */
  wait?: boolean | null | undefined;
};

/** What the `version` of a write means. */
export type VersionType =
  /** Its new version, from your own system. It must be higher than the last. */
  | 'EXTERNAL'
  /** As EXTERNAL, but it may equal the last. */
  | 'EXTERNAL_GTE'
  /** The version that the document must be at now. With 0, it must not exist. */
  | 'INTERNAL';

/** A day of the week. */
export type Weekday =
  /** Friday. */
  | 'FRIDAY'
  /** Monday. */
  | 'MONDAY'
  /** Saturday. */
  | 'SATURDAY'
  /** Sunday. */
  | 'SUNDAY'
  /** Thursday. */
  | 'THURSDAY'
  /** Tuesday. */
  | 'TUESDAY'
  /** Wednesday. */
  | 'WEDNESDAY';

/** One number for each document. A document with none is left out, and one with several is an error. */
export type WeightInput = {
  /** A dotted path. Give this, `script`, or both. */
  field?: string | null | undefined;
  /** The value of documents that have none. */
  missing?: unknown;
  /** Computes the values from `doc`, or with `field` from each `_value`. It returns one, a list, or null for none. */
  script?: ScriptInput | null | undefined;
};

/** What a write did. */
export type WriteResult =
  /** The id was new. */
  | 'CREATED'
  /** The document was removed. */
  | 'DELETED'
  /** An update would have changed nothing, or its script said so. Nothing was written. */
  | 'NOOP'
  /** There was no document to delete. */
  | 'NOT_FOUND'
  /** The document was replaced or changed. */
  | 'UPDATED';

/** What matches when analysis leaves nothing of a text, as of one that is all stop words. */
export type ZeroTermsQuery =
  /** Every document. */
  | 'ALL'
  /** No document. */
  | 'NONE';

export type DateHistogramAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  interval?: CalendarInterval | null | undefined;
  fixedInterval?: string | null | undefined;
  timeZone?: string | null | undefined;
  weekStart?: Weekday | null | undefined;
  fiscalYearStart?: Month | null | undefined;
  format?: string | null | undefined;
  offset?: string | null | undefined;
  extendedBounds?: ExtendedBoundsInput | null | undefined;
  hardBounds?: HardBoundsInput | null | undefined;
  minCount?: number | null | undefined;
  order?: Array<BucketOrderInput> | BucketOrderInput | null | undefined;
}>;


export type DateHistogramAggregationQuery = { search: { dateHistogram: Array<{ start: string, end: string, label: string, count: number }> } };

export type AutoDateHistogramAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  buckets?: number | null | undefined;
  minimumInterval?: CalendarInterval | null | undefined;
  timeZone?: string | null | undefined;
  weekStart?: Weekday | null | undefined;
  fiscalYearStart?: Month | null | undefined;
  format?: string | null | undefined;
  extendedBounds?: ExtendedBoundsInput | null | undefined;
}>;


export type AutoDateHistogramAggregationQuery = { search: { autoDateHistogram: Array<{ start: string, end: string, label: string, interval: string, count: number }> } };

export type HistogramAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  interval: number;
  offset?: number | null | undefined;
  extendedBounds?: ExtendedBoundsInput | null | undefined;
  hardBounds?: HardBoundsInput | null | undefined;
  minCount?: number | null | undefined;
  order?: Array<BucketOrderInput> | BucketOrderInput | null | undefined;
}>;


export type HistogramAggregationQuery = { search: { histogram: Array<{ start: unknown, end: unknown, count: number }> } };

export type TermsAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  size?: number | null | undefined;
  minCount?: number | null | undefined;
  order?: Array<BucketOrderInput> | BucketOrderInput | null | undefined;
  include?: Array<unknown> | unknown | null | undefined;
  exclude?: Array<unknown> | unknown | null | undefined;
  includeRegexp?: string | null | undefined;
  excludeRegexp?: string | null | undefined;
  includePattern?: string | null | undefined;
  excludePattern?: string | null | undefined;
  timeZone?: string | null | undefined;
  format?: string | null | undefined;
}>;


export type TermsAggregationQuery = { search: { terms: Array<{ key: unknown, count: number }> } };

export type TopTermsAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  size?: number | null | undefined;
  minCount?: number | null | undefined;
  order?: Array<BucketOrderInput> | BucketOrderInput | null | undefined;
  include?: Array<unknown> | unknown | null | undefined;
  exclude?: Array<unknown> | unknown | null | undefined;
  includeRegexp?: string | null | undefined;
  excludeRegexp?: string | null | undefined;
  includePattern?: string | null | undefined;
  excludePattern?: string | null | undefined;
  timeZone?: string | null | undefined;
  format?: string | null | undefined;
}>;


export type TopTermsAggregationQuery = { search: { topTerms: { otherCount: number, groupCount: number, buckets: Array<{ key: unknown, count: number }> } } };

export type MultiTermsAggregationQueryVariables = Exact<{
  terms: Array<MultiTermInput> | MultiTermInput;
  size?: number | null | undefined;
  minCount?: number | null | undefined;
  order?: Array<BucketOrderInput> | BucketOrderInput | null | undefined;
}>;


export type MultiTermsAggregationQuery = { search: { multiTerms: { otherCount: number, groupCount: number, buckets: Array<{ key: Array<unknown>, count: number }> } } };

export type CompositeAggregationQueryVariables = Exact<{
  sources: Array<CompositeSourceInput> | CompositeSourceInput;
  first?: number | null | undefined;
  after?: string | null | undefined;
}>;


export type CompositeAggregationQuery = { search: { composite: { buckets: Array<{ key: unknown, count: number }>, pageInfo: { hasNextPage: boolean, endCursor: string | null } } } };

export type IpRangeAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  missing?: string | null | undefined;
  ranges: Array<IpRangeInput> | IpRangeInput;
}>;


export type IpRangeAggregationQuery = { search: { ipRange: Array<{ key: string | null, from: string | null, to: string | null, count: number }> } };

export type GlobalAggregationQueryVariables = Exact<{ [key: string]: never; }>;


export type GlobalAggregationQuery = { search: { global: { count: number } } };

export type HourOfDayAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  timeZone?: string | null | undefined;
  minCount?: number | null | undefined;
  order?: Array<BucketOrderInput> | BucketOrderInput | null | undefined;
}>;


export type HourOfDayAggregationQuery = { search: { hourOfDay: Array<{ key: number, count: number }> } };

export type DayOfWeekAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  timeZone?: string | null | undefined;
  minCount?: number | null | undefined;
  order?: Array<BucketOrderInput> | BucketOrderInput | null | undefined;
}>;


export type DayOfWeekAggregationQuery = { search: { dayOfWeek: Array<{ key: number, count: number }> } };

export type RangeAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  ranges: Array<BucketRangeInput> | BucketRangeInput;
}>;


export type RangeAggregationQuery = { search: { range: Array<{ key: string | null, from: unknown, to: unknown, count: number }> } };

export type DateRangeAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  ranges: Array<BucketRangeInput> | BucketRangeInput;
  timeZone?: string | null | undefined;
  weekStart?: Weekday | null | undefined;
  fiscalYearStart?: Month | null | undefined;
  format?: string | null | undefined;
}>;


export type DateRangeAggregationQuery = { search: { dateRange: Array<{ key: string | null, start: string | null, end: string | null, count: number }> } };

export type FilterAggregationQueryVariables = Exact<{
  query: QueryInput;
}>;


export type FilterAggregationQuery = { search: { filter: { count: number } } };

export type FiltersAggregationQueryVariables = Exact<{
  filters: Array<BucketFilterInput> | BucketFilterInput;
  otherKey?: string | null | undefined;
}>;


export type FiltersAggregationQuery = { search: { filters: Array<{ key: string | null, count: number }> } };

export type MissingAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
}>;


export type MissingAggregationQuery = { search: { missing: { count: number } } };

export type NestedAggregationQueryVariables = Exact<{
  path: string;
}>;


export type NestedAggregationQuery = { search: { nested: { count: number } } };

export type ReverseNestedAggregationQueryVariables = Exact<{
  path?: string | null | undefined;
}>;


export type ReverseNestedAggregationQuery = { search: { reverseNested: { count: number } } };

export type TopHitsAggregationQueryVariables = Exact<{
  first?: number | null | undefined;
  offset?: number | null | undefined;
  sort?: Array<SortInput> | SortInput | null | undefined;
  trackScores?: boolean | null | undefined;
  source?: SourceFilterInput | null | undefined;
}>;


export type TopHitsAggregationQuery = { search: { topHits: { totalCount: number, maxScore: number | null, edges: Array<{ score: number | null, sortValues: Array<unknown>, item: unknown, steps: Array<{ path: string, offset: number }>, node: { index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } }> } } };

export type StatsAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
}>;


export type StatsAggregationQuery = { search: { stats: { count: number, min: number | null, max: number | null, sum: number, avg: number | null } } };

export type ExtendedStatsAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
}>;


export type ExtendedStatsAggregationQuery = { search: { stats: { count: number, min: number | null, max: number | null, sum: number, avg: number | null, sumOfSquares: number, variance: number | null, stdDeviation: number | null, sampleVariance: number | null, sampleStdDeviation: number | null } } };

export type CardinalityAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
}>;


export type CardinalityAggregationQuery = { search: { cardinality: number } };

export type PercentilesAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  percents?: Array<number> | number | null | undefined;
  timeZone?: string | null | undefined;
  format?: string | null | undefined;
}>;


export type PercentilesAggregationQuery = { search: { percentiles: Array<{ percent: number, value: number | null, formatted: unknown }> } };

export type PercentileRanksAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  values: Array<unknown> | unknown;
  timeZone?: string | null | undefined;
  format?: string | null | undefined;
}>;


export type PercentileRanksAggregationQuery = { search: { percentileRanks: Array<{ value: unknown, percent: number | null }> } };

export type MedianAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
}>;


export type MedianAggregationQuery = { search: { median: number | null } };

export type MedianAbsoluteDeviationAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
}>;


export type MedianAbsoluteDeviationAggregationQuery = { search: { medianAbsoluteDeviation: number | null } };

export type WeightedAvgAggregationQueryVariables = Exact<{
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  weight: WeightInput;
}>;


export type WeightedAvgAggregationQuery = { search: { weightedAvg: number | null } };

export type GeoDistanceAggregationQueryVariables = Exact<{
  field: string;
  missing?: GeoPointInput | null | undefined;
  origin: GeoPointInput;
  ranges: Array<DistanceRangeInput> | DistanceRangeInput;
  unit?: DistanceUnit | null | undefined;
  distanceType?: DistanceType | null | undefined;
}>;


export type GeoDistanceAggregationQuery = { search: { geoDistance: Array<{ key: string | null, from: number | null, to: number | null, count: number }> } };

export type GeohashGridAggregationQueryVariables = Exact<{
  field: string;
  missing?: GeoPointInput | null | undefined;
  precision?: number | null | undefined;
  bounds?: GeoBoxInput | null | undefined;
  size?: number | null | undefined;
}>;


export type GeohashGridAggregationQuery = { search: { geohashGrid: Array<{ key: string, count: number, bounds: { topLeft: { lat: number, lon: number }, bottomRight: { lat: number, lon: number } } }> } };

export type GeotileGridAggregationQueryVariables = Exact<{
  field: string;
  missing?: GeoPointInput | null | undefined;
  precision?: number | null | undefined;
  bounds?: GeoBoxInput | null | undefined;
  size?: number | null | undefined;
}>;


export type GeotileGridAggregationQuery = { search: { geotileGrid: Array<{ key: string, count: number, bounds: { topLeft: { lat: number, lon: number }, bottomRight: { lat: number, lon: number } } }> } };

export type GeoBoundsAggregationQueryVariables = Exact<{
  field: string;
  missing?: GeoPointInput | null | undefined;
  wrapLongitude?: boolean | null | undefined;
}>;


export type GeoBoundsAggregationQuery = { search: { geoBounds: { topLeft: { lat: number, lon: number }, bottomRight: { lat: number, lon: number } } | null } };

export type GeoCentroidAggregationQueryVariables = Exact<{
  field: string;
  missing?: GeoPointInput | null | undefined;
}>;


export type GeoCentroidAggregationQuery = { search: { geoCentroid: { count: number, location: { lat: number, lon: number } | null } } };

export type RunningTotalAggregationQueryVariables = Exact<{
  of?: TrendMeasure | null | undefined;
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  percent?: number | null | undefined;
  value?: unknown;
  weight?: WeightInput | null | undefined;
  filter?: QueryInput | null | undefined;
}>;


export type RunningTotalAggregationQuery = { search: { around: Array<{ runningTotal: number }> } };

export type ChangeAggregationQueryVariables = Exact<{
  of?: TrendMeasure | null | undefined;
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  percent?: number | null | undefined;
  value?: unknown;
  weight?: WeightInput | null | undefined;
  filter?: QueryInput | null | undefined;
  lag?: number | null | undefined;
  relative?: boolean | null | undefined;
}>;


export type ChangeAggregationQuery = { search: { around: Array<{ change: number | null }> } };

export type MovingAverageAggregationQueryVariables = Exact<{
  of?: TrendMeasure | null | undefined;
  field?: string | null | undefined;
  script?: ScriptInput | null | undefined;
  valueType?: ValueType | null | undefined;
  missing?: unknown;
  percent?: number | null | undefined;
  value?: unknown;
  weight?: WeightInput | null | undefined;
  filter?: QueryInput | null | undefined;
  window: number;
}>;


export type MovingAverageAggregationQuery = { search: { around: Array<{ movingAverage: number | null }> } };

export type EarlierAggregationQueryVariables = Exact<{
  by: CalendarInterval;
  times?: number | null | undefined;
}>;


export type EarlierAggregationQuery = { search: { around: Array<{ earlier: { start: string, end: string, label: string, count: number } }> } };

export type UpdateByQueryMutationVariables = Exact<{
  input: UpdateByQueryInput;
}>;


export type UpdateByQueryMutation = { updateByQuery: { task: { id: string, kind: TaskKind, description: string, status: TaskStatus, total: number, processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number, retries: number, batches: number, warnings: Array<string>, requestsPerSecond: number | null, throttledMillis: number, startedAt: string, finishedAt: string | null, slices: Array<{ processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number }>, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null, failures: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, conflicts: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, samples: Array<{ index: string, id: string, result: WriteResult, before: unknown, after: unknown }>, check: { indexes: number, documents: number, outdated: number, found: number, repaired: number, differences: Array<{ index: string, kind: DifferenceKind, id: string | null, field: string | null, message: string, isRepaired: boolean }> } | null } } };

export type DeleteByQueryMutationVariables = Exact<{
  input: DeleteByQueryInput;
}>;


export type DeleteByQueryMutation = { deleteByQuery: { task: { id: string, kind: TaskKind, description: string, status: TaskStatus, total: number, processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number, retries: number, batches: number, warnings: Array<string>, requestsPerSecond: number | null, throttledMillis: number, startedAt: string, finishedAt: string | null, slices: Array<{ processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number }>, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null, failures: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, conflicts: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, samples: Array<{ index: string, id: string, result: WriteResult, before: unknown, after: unknown }>, check: { indexes: number, documents: number, outdated: number, found: number, repaired: number, differences: Array<{ index: string, kind: DifferenceKind, id: string | null, field: string | null, message: string, isRepaired: boolean }> } | null } } };

export type ReindexMutationVariables = Exact<{
  input: ReindexInput;
}>;


export type ReindexMutation = { reindex: { task: { id: string, kind: TaskKind, description: string, status: TaskStatus, total: number, processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number, retries: number, batches: number, warnings: Array<string>, requestsPerSecond: number | null, throttledMillis: number, startedAt: string, finishedAt: string | null, slices: Array<{ processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number }>, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null, failures: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, conflicts: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, samples: Array<{ index: string, id: string, result: WriteResult, before: unknown, after: unknown }>, check: { indexes: number, documents: number, outdated: number, found: number, repaired: number, differences: Array<{ index: string, kind: DifferenceKind, id: string | null, field: string | null, message: string, isRepaired: boolean }> } | null } } };

export type AliasFieldsFragment = { name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null };

export type IndexFieldsFragment = { name: string, type: string, createdAt: string, documentCount: number, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }>, fields: Array<{ path: string, type: string, searchable: boolean, aggregatable: boolean, isList: boolean, isMainDate: boolean, widens: boolean, accuracy: Array<unknown>, slot: string, prefix: string }> };

export type TemplateFieldsFragment = { name: string, patterns: Array<string>, priority: number | null, composedOf: Array<string>, optionalComponents: Array<string>, allowAutoCreate: boolean | null, order: number, version: number | null, meta: unknown, type: string | null, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }> };

export type ComponentTemplateFieldsFragment = { name: string, version: number | null, meta: unknown, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }> };

export type ServerSettingsFieldsFragment = { autoCreateIndex: boolean, destructiveRequiresName: boolean, defaultSearchTimeout: string | null };

export type GetIndexQueryVariables = Exact<{
  name: string;
}>;


export type GetIndexQuery = { index: { name: string, type: string, createdAt: string, documentCount: number, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }>, fields: Array<{ path: string, type: string, searchable: boolean, aggregatable: boolean, isList: boolean, isMainDate: boolean, widens: boolean, accuracy: Array<unknown>, slot: string, prefix: string }> } | null };

export type GetIndexSizeQueryVariables = Exact<{
  name: string;
}>;


export type GetIndexSizeQuery = { index: { sizeInBytes: number } | null };

export type ListIndexesQueryVariables = Exact<{
  pattern?: string | null | undefined;
}>;


export type ListIndexesQuery = { indexes: Array<{ name: string, type: string, createdAt: string, documentCount: number, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }>, fields: Array<{ path: string, type: string, searchable: boolean, aggregatable: boolean, isList: boolean, isMainDate: boolean, widens: boolean, accuracy: Array<unknown>, slot: string, prefix: string }> }> };

export type CreateIndexMutationVariables = Exact<{
  input: CreateIndexInput;
}>;


export type CreateIndexMutation = { createIndex: { index: { name: string, type: string, createdAt: string, documentCount: number, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }>, fields: Array<{ path: string, type: string, searchable: boolean, aggregatable: boolean, isList: boolean, isMainDate: boolean, widens: boolean, accuracy: Array<unknown>, slot: string, prefix: string }> } } };

export type UpdateMappingMutationVariables = Exact<{
  input: UpdateMappingInput;
}>;


export type UpdateMappingMutation = { updateMapping: { indexes: Array<{ name: string, type: string, createdAt: string, documentCount: number, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }>, fields: Array<{ path: string, type: string, searchable: boolean, aggregatable: boolean, isList: boolean, isMainDate: boolean, widens: boolean, accuracy: Array<unknown>, slot: string, prefix: string }> }> } };

export type UpdateIndexSettingsMutationVariables = Exact<{
  input: UpdateIndexSettingsInput;
}>;


export type UpdateIndexSettingsMutation = { updateIndexSettings: { indexes: Array<{ name: string, type: string, createdAt: string, documentCount: number, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }>, fields: Array<{ path: string, type: string, searchable: boolean, aggregatable: boolean, isList: boolean, isMainDate: boolean, widens: boolean, accuracy: Array<unknown>, slot: string, prefix: string }> }> } };

export type ForceMergeMutationVariables = Exact<{
  input: ForceMergeInput;
}>;


export type ForceMergeMutation = { forceMerge: { indexes: Array<{ name: string }> } };

export type DeleteIndexMutationVariables = Exact<{
  input: DeleteIndexInput;
}>;


export type DeleteIndexMutation = { deleteIndex: { deleted: Array<string> } };

export type ListAliasesQueryVariables = Exact<{
  pattern?: string | null | undefined;
}>;


export type ListAliasesQuery = { aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }> };

export type UpdateAliasesMutationVariables = Exact<{
  input: UpdateAliasesInput;
}>;


export type UpdateAliasesMutation = { updateAliases: { aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }> } };

export type ListTemplatesQueryVariables = Exact<{
  pattern?: string | null | undefined;
}>;


export type ListTemplatesQuery = { templates: Array<{ name: string, patterns: Array<string>, priority: number | null, composedOf: Array<string>, optionalComponents: Array<string>, allowAutoCreate: boolean | null, order: number, version: number | null, meta: unknown, type: string | null, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }> }> };

export type PutTemplateMutationVariables = Exact<{
  input: PutTemplateInput;
}>;


export type PutTemplateMutation = { putTemplate: { template: { name: string, patterns: Array<string>, priority: number | null, composedOf: Array<string>, optionalComponents: Array<string>, allowAutoCreate: boolean | null, order: number, version: number | null, meta: unknown, type: string | null, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }> } } };

export type DeleteTemplateMutationVariables = Exact<{
  input: DeleteTemplateInput;
}>;


export type DeleteTemplateMutation = { deleteTemplate: { deleted: Array<string> } };

export type ListComponentTemplatesQueryVariables = Exact<{
  pattern?: string | null | undefined;
}>;


export type ListComponentTemplatesQuery = { componentTemplates: Array<{ name: string, version: number | null, meta: unknown, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }> }> };

export type PutComponentTemplateMutationVariables = Exact<{
  input: PutComponentTemplateInput;
}>;


export type PutComponentTemplateMutation = { putComponentTemplate: { component: { name: string, version: number | null, meta: unknown, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }> } } };

export type DeleteComponentTemplateMutationVariables = Exact<{
  input: DeleteComponentTemplateInput;
}>;


export type DeleteComponentTemplateMutation = { deleteComponentTemplate: { deleted: Array<string> } };

export type PreviewIndexQueryVariables = Exact<{
  name: string;
  template?: PutTemplateInput | null | undefined;
}>;


export type PreviewIndexQuery = { previewIndex: { templates: Array<string>, overlapping: Array<string>, mappings: unknown, settings: unknown, aliases: Array<{ name: string, index: string | null, filter: unknown, isWriteIndex: boolean | null, indexRouting: string | null, searchRouting: string | null }> } };

export type GetHealthQueryVariables = Exact<{ [key: string]: never; }>;


export type GetHealthQuery = { health: { status: HealthStatus, members: number, healthyMembers: number } };

export type GetServerSettingsQueryVariables = Exact<{ [key: string]: never; }>;


export type GetServerSettingsQuery = { serverSettings: { autoCreateIndex: boolean, destructiveRequiresName: boolean, defaultSearchTimeout: string | null } };

export type UpdateServerSettingsMutationVariables = Exact<{
  input: UpdateServerSettingsInput;
}>;


export type UpdateServerSettingsMutation = { updateServerSettings: { settings: { autoCreateIndex: boolean, destructiveRequiresName: boolean, defaultSearchTimeout: string | null } } };

export type PreviewRetentionQueryVariables = Exact<{
  index: string;
  retention?: string | null | undefined;
  field?: string | null | undefined;
}>;


export type PreviewRetentionQuery = { previewRetention: { index: string, retention: string, field: string, cutoff: string, expiredCount: number, keptCount: number, undatedCount: number } };

export type ChangesSubscriptionVariables = Exact<{
  index: string;
  query?: QueryInput | null | undefined;
  ignoreUnmapped?: boolean | null | undefined;
  after?: string | null | undefined;
  source?: SourceFilterInput | null | undefined;
}>;


export type ChangesSubscription = { changes: { kind: ChangeKind, cursor: string, id: string | null, document: { index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } | null } };

export type CheckIndexesMutationVariables = Exact<{
  input: CheckIndexesInput;
}>;


export type CheckIndexesMutation = { checkIndexes: { task: { id: string, kind: TaskKind, description: string, status: TaskStatus, total: number, processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number, retries: number, batches: number, warnings: Array<string>, requestsPerSecond: number | null, throttledMillis: number, startedAt: string, finishedAt: string | null, slices: Array<{ processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number }>, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null, failures: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, conflicts: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, samples: Array<{ index: string, id: string, result: WriteResult, before: unknown, after: unknown }>, check: { indexes: number, documents: number, outdated: number, found: number, repaired: number, differences: Array<{ index: string, kind: DifferenceKind, id: string | null, field: string | null, message: string, isRepaired: boolean }> } | null } } };

export type GetDocumentQueryVariables = Exact<{
  index: string;
  id: string | number;
  type?: string | null | undefined;
  source?: SourceFilterInput | null | undefined;
  routing?: string | null | undefined;
  version?: number | bigint | null | undefined;
  fresh?: boolean | null | undefined;
}>;


export type GetDocumentQuery = { document: { index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } | null };

export type DocumentExistsQueryVariables = Exact<{
  index: string;
  id: string | number;
  routing?: string | null | undefined;
  fresh?: boolean | null | undefined;
}>;


export type DocumentExistsQuery = { documentExists: boolean };

export type GetDocumentsQueryVariables = Exact<{
  index?: string | null | undefined;
  ids?: Array<string | number> | string | number | null | undefined;
  refs?: Array<DocumentRefInput> | DocumentRefInput | null | undefined;
  source?: SourceFilterInput | null | undefined;
  routing?: string | null | undefined;
  fresh?: boolean | null | undefined;
}>;


export type GetDocumentsQuery = { documents: Array<{ index: string, id: string, found: boolean, document: { index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } | null, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null }> };

export type GetStoredFieldsQueryVariables = Exact<{
  index: string;
  id: string | number;
  fields?: Array<string> | string | null | undefined;
  routing?: string | null | undefined;
  fresh?: boolean | null | undefined;
}>;


export type GetStoredFieldsQuery = { document: { storedFields: unknown } | null };

export type GetAccuracyTermsQueryVariables = Exact<{
  index: string;
  id: string | number;
  field: string;
  routing?: string | null | undefined;
  fresh?: boolean | null | undefined;
}>;


export type GetAccuracyTermsQuery = { document: { accuracyTerms: Array<{ accuracy: Accuracy | null, width: number | null, start: unknown }> } | null };

export type ResolvedRangeFieldsFragment = { field: string, gt: unknown, gte: unknown, lt: unknown, lte: unknown };

export type MongoReadFieldsFragment = { query: string, indexes: Array<string>, stages: Array<string>, keysExamined: number, documentsExamined: number };

export type ExplainQueryVariables = Exact<{
  index: Array<string> | string;
  query?: QueryInput | null | undefined;
  q?: string | null | undefined;
  postFilter?: QueryInput | null | undefined;
  minScore?: number | null | undefined;
  sort?: Array<SortInput> | SortInput | null | undefined;
  first?: number | null | undefined;
  after?: string | null | undefined;
  last?: number | null | undefined;
  before?: string | null | undefined;
  offset?: number | null | undefined;
  ignoreUnavailable?: boolean | null | undefined;
  ignoreUnmapped?: boolean | null | undefined;
  fresh?: boolean | null | undefined;
  pointInTime?: string | number | null | undefined;
  timeout?: string | null | undefined;
  plans?: boolean;
}>;


export type ExplainQuery = { search: { explain: Array<{ index: string, query: string, ranges: Array<{ field: string, gt: unknown, gte: unknown, lt: unknown, lte: unknown }>, terms: Array<{ field: string, term: string }>, count?: { plan: CountPlan, spans: Array<{ accuracy: Accuracy | null, width: number | null, buckets: number | null, range: { field: string, gt: unknown, gte: unknown, lt: unknown, lte: unknown } }>, edges: Array<{ field: string, gt: unknown, gte: unknown, lt: unknown, lte: unknown }>, reads: Array<{ query: string, indexes: Array<string>, stages: Array<string>, keysExamined: number, documentsExamined: number }> }, hits?: { plan: SortPlan | null, reads: Array<{ query: string, indexes: Array<string>, stages: Array<string>, keysExamined: number, documentsExamined: number }> } }> } };

export type ChangeFieldMutationVariables = Exact<{
  input: ChangeFieldInput;
}>;


export type ChangeFieldMutation = { changeField: { task: { id: string, kind: TaskKind, description: string, status: TaskStatus, total: number, processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number, retries: number, batches: number, warnings: Array<string>, requestsPerSecond: number | null, throttledMillis: number, startedAt: string, finishedAt: string | null, slices: Array<{ processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number }>, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null, failures: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, conflicts: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, samples: Array<{ index: string, id: string, result: WriteResult, before: unknown, after: unknown }>, check: { indexes: number, documents: number, outdated: number, found: number, repaired: number, differences: Array<{ index: string, kind: DifferenceKind, id: string | null, field: string | null, message: string, isRepaired: boolean }> } | null } } };

export type GetFieldCapabilitiesQueryVariables = Exact<{
  index: Array<string> | string;
  fields?: Array<string> | string | null | undefined;
  includeUnmapped?: boolean | null | undefined;
  indexFilter?: QueryInput | null | undefined;
  ignoreUnavailable?: boolean | null | undefined;
  ignoreUnmapped?: boolean | null | undefined;
}>;


export type GetFieldCapabilitiesQuery = { fieldCapabilities: { indexes: Array<string>, fields: Array<{ path: string, isMetadata: boolean, types: Array<{ type: string, indexes: Array<string>, nonSearchableIndexes: Array<string>, nonAggregatableIndexes: Array<string>, meta: unknown }> }> } };

export type FollowerFieldsFragment = { index: string, database: string, collection: string, state: FollowerState, lagMillis: number | null, progress: number, copied: number, total: number, failureCount: number, omittedFields: Array<string>, filter: unknown, include: Array<string> | null, exclude: Array<string> | null, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null };

export type ListFollowersQueryVariables = Exact<{ [key: string]: never; }>;


export type ListFollowersQuery = { followers: Array<{ index: string, database: string, collection: string, state: FollowerState, lagMillis: number | null, progress: number, copied: number, total: number, failureCount: number, omittedFields: Array<string>, filter: unknown, include: Array<string> | null, exclude: Array<string> | null, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null }> };

export type GetFollowerQueryVariables = Exact<{
  index: string;
}>;


export type GetFollowerQuery = { follower: { index: string, database: string, collection: string, state: FollowerState, lagMillis: number | null, progress: number, copied: number, total: number, failureCount: number, omittedFields: Array<string>, filter: unknown, include: Array<string> | null, exclude: Array<string> | null, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null } | null };

export type ListFollowerFailuresQueryVariables = Exact<{
  index: string;
  first?: number | null | undefined;
  after?: string | number | null | undefined;
}>;


export type ListFollowerFailuresQuery = { follower: { failures: Array<{ id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }> } | null };

export type FollowCollectionMutationVariables = Exact<{
  input: FollowCollectionInput;
}>;


export type FollowCollectionMutation = { followCollection: { follower: { index: string, database: string, collection: string, state: FollowerState, lagMillis: number | null, progress: number, copied: number, total: number, failureCount: number, omittedFields: Array<string>, filter: unknown, include: Array<string> | null, exclude: Array<string> | null, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null } } };

export type PauseFollowerMutationVariables = Exact<{
  input: FollowerInput;
}>;


export type PauseFollowerMutation = { pauseFollower: { follower: { index: string, database: string, collection: string, state: FollowerState, lagMillis: number | null, progress: number, copied: number, total: number, failureCount: number, omittedFields: Array<string>, filter: unknown, include: Array<string> | null, exclude: Array<string> | null, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null } } };

export type ResumeFollowerMutationVariables = Exact<{
  input: FollowerInput;
}>;


export type ResumeFollowerMutation = { resumeFollower: { follower: { index: string, database: string, collection: string, state: FollowerState, lagMillis: number | null, progress: number, copied: number, total: number, failureCount: number, omittedFields: Array<string>, filter: unknown, include: Array<string> | null, exclude: Array<string> | null, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null } } };

export type CopyAgainMutationVariables = Exact<{
  input: FollowerInput;
}>;


export type CopyAgainMutation = { copyAgain: { follower: { index: string, database: string, collection: string, state: FollowerState, lagMillis: number | null, progress: number, copied: number, total: number, failureCount: number, omittedFields: Array<string>, filter: unknown, include: Array<string> | null, exclude: Array<string> | null, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null } } };

export type VerifyFollowerMutationVariables = Exact<{
  input: VerifyFollowerInput;
}>;


export type VerifyFollowerMutation = { verifyFollower: { task: { id: string, kind: TaskKind, description: string, status: TaskStatus, total: number, processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number, retries: number, batches: number, warnings: Array<string>, requestsPerSecond: number | null, throttledMillis: number, startedAt: string, finishedAt: string | null, slices: Array<{ processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number }>, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null, failures: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, conflicts: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, samples: Array<{ index: string, id: string, result: WriteResult, before: unknown, after: unknown }>, check: { indexes: number, documents: number, outdated: number, found: number, repaired: number, differences: Array<{ index: string, kind: DifferenceKind, id: string | null, field: string | null, message: string, isRepaired: boolean }> } | null } } };

export type StopFollowingMutationVariables = Exact<{
  input: FollowerInput;
}>;


export type StopFollowingMutation = { stopFollowing: { index: string, isIndexDeleted: boolean } };

export type DocumentFieldsFragment = { index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> };

export type ItemErrorFieldsFragment = { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null };

export type SampleChangeFieldsFragment = { index: string, id: string, result: WriteResult, before: unknown, after: unknown };

type HitFields_InnerHitEdge_Fragment = { score: number | null, sortValues: Array<unknown>, matchedQueries?: Array<string>, highlights?: Array<{ field: string, fragments: Array<string> }>, node: { docValues?: unknown, fields?: unknown, index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } };

type HitFields_ScrollEdge_Fragment = { score: number | null, sortValues: Array<unknown>, matchedQueries?: Array<string>, highlights?: Array<{ field: string, fragments: Array<string> }>, node: { docValues?: unknown, fields?: unknown, index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } };

type HitFields_SearchEdge_Fragment = { score: number | null, sortValues: Array<unknown>, matchedQueries?: Array<string>, highlights?: Array<{ field: string, fragments: Array<string> }>, node: { docValues?: unknown, fields?: unknown, index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } };

export type HitFieldsFragment =
  | HitFields_InnerHitEdge_Fragment
  | HitFields_ScrollEdge_Fragment
  | HitFields_SearchEdge_Fragment
;

export type ApiKeyFieldsFragment = { id: string, name: string, read: Array<string>, write: Array<string>, admin: Array<string>, filter: unknown, fields: Array<string> | null, createdAt: string, createdBy: string | null, expiresAt: string | null, limits: { requestsPerSecond: number | null, requestsInFlight: number | null, openScrolls: number | null, subscriptions: number | null } };

export type ListApiKeysQueryVariables = Exact<{
  first: number;
  after?: string | number | null | undefined;
}>;


export type ListApiKeysQuery = { apiKeys: Array<{ id: string, name: string, read: Array<string>, write: Array<string>, admin: Array<string>, filter: unknown, fields: Array<string> | null, createdAt: string, createdBy: string | null, expiresAt: string | null, limits: { requestsPerSecond: number | null, requestsInFlight: number | null, openScrolls: number | null, subscriptions: number | null } }> };

export type CreateApiKeyMutationVariables = Exact<{
  input: CreateApiKeyInput;
}>;


export type CreateApiKeyMutation = { createApiKey: { secret: string, key: { id: string, name: string, read: Array<string>, write: Array<string>, admin: Array<string>, filter: unknown, fields: Array<string> | null, createdAt: string, createdBy: string | null, expiresAt: string | null, limits: { requestsPerSecond: number | null, requestsInFlight: number | null, openScrolls: number | null, subscriptions: number | null } } } };

export type RevokeApiKeyMutationVariables = Exact<{
  input: RevokeApiKeyInput;
}>;


export type RevokeApiKeyMutation = { revokeApiKey: { key: { id: string, name: string, read: Array<string>, write: Array<string>, admin: Array<string>, filter: unknown, fields: Array<string> | null, createdAt: string, createdBy: string | null, expiresAt: string | null, limits: { requestsPerSecond: number | null, requestsInFlight: number | null, openScrolls: number | null, subscriptions: number | null } } } };

export type PointInTimeFieldsFragment = { id: string, openedAt: string, endsAt: string | null };

export type OpenPointInTimeMutationVariables = Exact<{
  input: OpenPointInTimeInput;
}>;


export type OpenPointInTimeMutation = { openPointInTime: { pointInTime: { id: string, openedAt: string, endsAt: string | null } } };

export type StoredScriptFieldsFragment = { id: string, source: string, lang: string };

export type GetScriptQueryVariables = Exact<{
  id: string | number;
}>;


export type GetScriptQuery = { script: { id: string, source: string, lang: string } | null };

export type ListScriptsQueryVariables = Exact<{
  pattern?: string | null | undefined;
}>;


export type ListScriptsQuery = { scripts: Array<{ id: string, source: string, lang: string }> };

export type PutScriptMutationVariables = Exact<{
  input: PutScriptInput;
}>;


export type PutScriptMutation = { putScript: { script: { id: string, source: string, lang: string } } };

export type DeleteScriptMutationVariables = Exact<{
  input: DeleteScriptInput;
}>;


export type DeleteScriptMutation = { deleteScript: { id: string } };

export type ScrollFieldsFragment = { id: string, totalCount: number, position: number, hasNextPage: boolean, maxScore: number | null, edges: Array<{ scriptFields?: unknown, score: number | null, sortValues: Array<unknown>, matchedQueries?: Array<string>, highlights?: Array<{ field: string, fragments: Array<string> }>, node: { docValues?: unknown, fields?: unknown, index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } }> };

export type OpenScrollMutationVariables = Exact<{
  input: OpenScrollInput;
  docValues?: Array<DocValueFieldInput> | DocValueFieldInput;
  withDocValues?: boolean;
  fields?: Array<SourceFieldInput> | SourceFieldInput;
  withFields?: boolean;
  highlight?: HighlightInput | null | undefined;
  withHighlights?: boolean;
  withMatchedQueries?: boolean;
  scriptFields?: Array<ScriptFieldInput> | ScriptFieldInput;
  withScriptFields?: boolean;
}>;


export type OpenScrollMutation = { openScroll: { id: string, totalCount: number, position: number, hasNextPage: boolean, maxScore: number | null, edges: Array<{ scriptFields?: unknown, score: number | null, sortValues: Array<unknown>, matchedQueries?: Array<string>, highlights?: Array<{ field: string, fragments: Array<string> }>, node: { docValues?: unknown, fields?: unknown, index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } }> } };

export type ContinueScrollMutationVariables = Exact<{
  input: ContinueScrollInput;
  docValues?: Array<DocValueFieldInput> | DocValueFieldInput;
  withDocValues?: boolean;
  fields?: Array<SourceFieldInput> | SourceFieldInput;
  withFields?: boolean;
  highlight?: HighlightInput | null | undefined;
  withHighlights?: boolean;
  withMatchedQueries?: boolean;
  scriptFields?: Array<ScriptFieldInput> | ScriptFieldInput;
  withScriptFields?: boolean;
}>;


export type ContinueScrollMutation = { continueScroll: { id: string, totalCount: number, position: number, hasNextPage: boolean, maxScore: number | null, edges: Array<{ scriptFields?: unknown, score: number | null, sortValues: Array<unknown>, matchedQueries?: Array<string>, highlights?: Array<{ field: string, fragments: Array<string> }>, node: { docValues?: unknown, fields?: unknown, index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } }> } };

export type ClearScrollsMutationVariables = Exact<{
  input: ClearScrollsInput;
}>;


export type ClearScrollsMutation = { clearScrolls: { cleared: number } };

export type ListRunningSearchesQueryVariables = Exact<{ [key: string]: never; }>;


export type ListRunningSearchesQuery = { runningSearches: Array<{ id: string, index: Array<string>, startedAt: string }> };

export type CancelSearchMutationVariables = Exact<{
  id: string | number;
}>;


export type CancelSearchMutation = { cancelSearch: { search: { id: string } | null } };

export type GetSearchStatsQueryVariables = Exact<{
  index: Array<string> | string;
  groups?: Array<string> | string | null | undefined;
}>;


export type GetSearchStatsQuery = { searchStats: Array<{ index: string, groups: Array<{ name: string, searches: number, millis: number }> }> };

export type ListPointsInTimeQueryVariables = Exact<{ [key: string]: never; }>;


export type ListPointsInTimeQuery = { pointsInTime: Array<{ id: string, openedAt: string, endsAt: string | null }> };

export type ClosePointsInTimeMutationVariables = Exact<{
  input: ClosePointsInTimeInput;
}>;


export type ClosePointsInTimeMutation = { closePointsInTime: { closed: number } };

export type SearchQueryVariables = Exact<{
  index: Array<string> | string;
  query?: QueryInput | null | undefined;
  q?: string | null | undefined;
  postFilter?: QueryInput | null | undefined;
  facets?: Array<FacetInput> | FacetInput | null | undefined;
  withFacets?: boolean;
  scoreBy?: ScoreByInput | null | undefined;
  preferRecent?: PreferRecentInput | null | undefined;
  minScore?: number | null | undefined;
  sort?: Array<SortInput> | SortInput | null | undefined;
  trackScores?: boolean | null | undefined;
  source?: SourceFilterInput | null | undefined;
  first?: number | null | undefined;
  after?: string | null | undefined;
  afterValues?: Array<unknown> | unknown | null | undefined;
  last?: number | null | undefined;
  before?: string | null | undefined;
  offset?: number | null | undefined;
  ignoreUnavailable?: boolean | null | undefined;
  ignoreUnmapped?: boolean | null | undefined;
  allowNoIndexes?: boolean | null | undefined;
  timeout?: string | null | undefined;
  fresh?: boolean | null | undefined;
  pointInTime?: string | number | null | undefined;
  stats?: Array<string> | string | null | undefined;
  totalCount?: boolean;
  maxScore?: boolean;
  docValues?: Array<DocValueFieldInput> | DocValueFieldInput;
  withDocValues?: boolean;
  fields?: Array<SourceFieldInput> | SourceFieldInput;
  withFields?: boolean;
  highlight?: HighlightInput | null | undefined;
  withHighlights?: boolean;
  withMatchedQueries?: boolean;
  scriptFields?: Array<ScriptFieldInput> | ScriptFieldInput;
  withScriptFields?: boolean;
  collapse?: CollapseInput | null | undefined;
  isCollapsed?: boolean;
  innerHits?: Array<InnerHitsInput> | InnerHitsInput | null | undefined;
  withInnerHits?: boolean;
}>;


export type SearchQuery = { search: { totalCount?: number, matchCount?: number, maxScore?: number | null, droppedWords: Array<string>, staleMillis: number, facets?: Array<{ field: string, values: Array<{ value: unknown, count: number, isSelected: boolean }> }>, edges: Array<{ cursor: string, scriptFields?: unknown, collapseKey?: unknown, score: number | null, sortValues: Array<unknown>, matchedQueries?: Array<string>, innerHits?: Array<{ name: string, totalCount: number, maxScore: number | null, edges: Array<{ item: unknown, score: number | null, sortValues: Array<unknown>, matchedQueries?: Array<string>, steps: Array<{ path: string, offset: number }>, highlights?: Array<{ field: string, fragments: Array<string> }>, node: { docValues?: unknown, fields?: unknown, index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } }> }>, highlights?: Array<{ field: string, fragments: Array<string> }>, node: { docValues?: unknown, fields?: unknown, index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } }>, pageInfo: { hasNextPage: boolean, hasPreviousPage: boolean, startCursor: string | null, endCursor: string | null } } };

export type CountQueryVariables = Exact<{
  index: Array<string> | string;
  query?: QueryInput | null | undefined;
  minScore?: number | null | undefined;
  ignoreUnavailable?: boolean | null | undefined;
  ignoreUnmapped?: boolean | null | undefined;
  timeout?: string | null | undefined;
  fresh?: boolean | null | undefined;
  pointInTime?: string | number | null | undefined;
  stats?: Array<string> | string | null | undefined;
}>;


export type CountQuery = { search: { totalCount: number } };

export type ResolveDateQueryVariables = Exact<{
  expression: unknown;
  index?: string | null | undefined;
  field?: string | null | undefined;
  type?: DateType | null | undefined;
  format?: string | null | undefined;
  locale?: string | null | undefined;
  timeZone?: string | null | undefined;
  weekStart?: Weekday | null | undefined;
  fiscalYearStart?: Month | null | undefined;
  bound?: RangeBound | null | undefined;
  now?: Date | string | null | undefined;
}>;


export type ResolveDateQuery = { resolveDate: { instant: string, local: string, formatted: string } };

export type SuggestTermsQueryVariables = Exact<{
  index: Array<string> | string;
  field: string;
  text: string;
  options?: TermSuggestInput | null | undefined;
  fresh?: boolean | null | undefined;
}>;


export type SuggestTermsQuery = { search: { termSuggestions: Array<{ text: string, offset: number, length: number, options: Array<{ text: string, score: number, frequency: number }> }> } };

export type SuggestPhrasesQueryVariables = Exact<{
  index: Array<string> | string;
  field: string;
  text: string;
  options?: PhraseSuggestInput | null | undefined;
  fresh?: boolean | null | undefined;
}>;


export type SuggestPhrasesQuery = { search: { phraseSuggestions: Array<{ text: string, highlighted: string, score: number }> } };

export type TaskFailureFieldsFragment = { index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } };

export type TaskFieldsFragment = { id: string, kind: TaskKind, description: string, status: TaskStatus, total: number, processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number, retries: number, batches: number, warnings: Array<string>, requestsPerSecond: number | null, throttledMillis: number, startedAt: string, finishedAt: string | null, slices: Array<{ processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number }>, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null, failures: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, conflicts: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, samples: Array<{ index: string, id: string, result: WriteResult, before: unknown, after: unknown }>, check: { indexes: number, documents: number, outdated: number, found: number, repaired: number, differences: Array<{ index: string, kind: DifferenceKind, id: string | null, field: string | null, message: string, isRepaired: boolean }> } | null };

export type GetTaskQueryVariables = Exact<{
  id: string | number;
  wait?: string | null | undefined;
}>;


export type GetTaskQuery = { task: { id: string, kind: TaskKind, description: string, status: TaskStatus, total: number, processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number, retries: number, batches: number, warnings: Array<string>, requestsPerSecond: number | null, throttledMillis: number, startedAt: string, finishedAt: string | null, slices: Array<{ processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number }>, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null, failures: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, conflicts: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, samples: Array<{ index: string, id: string, result: WriteResult, before: unknown, after: unknown }>, check: { indexes: number, documents: number, outdated: number, found: number, repaired: number, differences: Array<{ index: string, kind: DifferenceKind, id: string | null, field: string | null, message: string, isRepaired: boolean }> } | null } | null };

export type ListTasksQueryVariables = Exact<{
  status?: TaskStatus | null | undefined;
  kind?: TaskKind | null | undefined;
  first?: number;
  after?: string | number | null | undefined;
}>;


export type ListTasksQuery = { tasks: Array<{ id: string, kind: TaskKind, description: string, status: TaskStatus, total: number, processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number, retries: number, batches: number, warnings: Array<string>, requestsPerSecond: number | null, throttledMillis: number, startedAt: string, finishedAt: string | null, slices: Array<{ processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number }>, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null, failures: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, conflicts: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, samples: Array<{ index: string, id: string, result: WriteResult, before: unknown, after: unknown }>, check: { indexes: number, documents: number, outdated: number, found: number, repaired: number, differences: Array<{ index: string, kind: DifferenceKind, id: string | null, field: string | null, message: string, isRepaired: boolean }> } | null }> };

export type CancelTaskMutationVariables = Exact<{
  id: string | number;
}>;


export type CancelTaskMutation = { cancelTask: { task: { id: string, kind: TaskKind, description: string, status: TaskStatus, total: number, processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number, retries: number, batches: number, warnings: Array<string>, requestsPerSecond: number | null, throttledMillis: number, startedAt: string, finishedAt: string | null, slices: Array<{ processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number }>, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null, failures: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, conflicts: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, samples: Array<{ index: string, id: string, result: WriteResult, before: unknown, after: unknown }>, check: { indexes: number, documents: number, outdated: number, found: number, repaired: number, differences: Array<{ index: string, kind: DifferenceKind, id: string | null, field: string | null, message: string, isRepaired: boolean }> } | null } } };

export type RethrottleTaskMutationVariables = Exact<{
  id: string | number;
  requestsPerSecond?: number | null | undefined;
}>;


export type RethrottleTaskMutation = { rethrottleTask: { task: { id: string, kind: TaskKind, description: string, status: TaskStatus, total: number, processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number, retries: number, batches: number, warnings: Array<string>, requestsPerSecond: number | null, throttledMillis: number, startedAt: string, finishedAt: string | null, slices: Array<{ processed: number, created: number, updated: number, deleted: number, noops: number, versionConflicts: number, failed: number }>, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null, failures: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, conflicts: Array<{ index: string, id: string, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } }>, samples: Array<{ index: string, id: string, result: WriteResult, before: unknown, after: unknown }>, check: { indexes: number, documents: number, outdated: number, found: number, repaired: number, differences: Array<{ index: string, kind: DifferenceKind, id: string | null, field: string | null, message: string, isRepaired: boolean }> } | null } } };

export type TokenFieldsFragment = { term: string, position: number, positionLength: number, startOffset: number, endOffset: number, type: string, payload: string | null };

export type AnalyzeQueryVariables = Exact<{
  text: Array<string> | string;
  index?: string | null | undefined;
  analyzer?: string | null | undefined;
  normalizer?: string | null | undefined;
  field?: string | null | undefined;
  charFilters?: Array<unknown> | unknown | null | undefined;
  tokenizer?: unknown;
  filters?: Array<unknown> | unknown | null | undefined;
  explain?: boolean;
}>;


export type AnalyzeQuery = { analyze: { tokens: Array<{ term: string, position: number, positionLength: number, startOffset: number, endOffset: number, type: string, payload: string | null }>, stages?: { charFilters: Array<{ name: string, texts: Array<string> }>, tokenizer: { name: string, tokens: Array<{ term: string, position: number, positionLength: number, startOffset: number, endOffset: number, type: string, payload: string | null }> }, filters: Array<{ name: string, tokens: Array<{ term: string, position: number, positionLength: number, startOffset: number, endOffset: number, type: string, payload: string | null }> }> } } };

export type TermVectorsFieldsFragment = { version: number | null, fields: Array<{ field: string, statistics: { docCount: number, sumDocFreq: number, sumTotalTermFreq: number }, terms: Array<{ term: string, termFreq: number, docFreq: number | null, totalTermFreq: number | null, score: number | null, tokens?: Array<{ position: number, startOffset: number, endOffset: number, payload: string | null }> }> }> };

export type GetTermVectorsQueryVariables = Exact<{
  index: string;
  id?: string | number | null | undefined;
  document?: unknown;
  routing?: string | null | undefined;
  version?: number | bigint | null | undefined;
  options?: TermVectorOptionsInput | null | undefined;
  fresh?: boolean | null | undefined;
  tokens?: boolean;
}>;


export type GetTermVectorsQuery = { termVectors: { version: number | null, fields: Array<{ field: string, statistics: { docCount: number, sumDocFreq: number, sumTotalTermFreq: number }, terms: Array<{ term: string, termFreq: number, docFreq: number | null, totalTermFreq: number | null, score: number | null, tokens?: Array<{ position: number, startOffset: number, endOffset: number, payload: string | null }> }> }> } | null };

export type GetMultiTermVectorsQueryVariables = Exact<{
  refs: Array<TermVectorsRefInput> | TermVectorsRefInput;
  index?: string | null | undefined;
  options?: TermVectorOptionsInput | null | undefined;
  fresh?: boolean | null | undefined;
  tokens?: boolean;
}>;


export type GetMultiTermVectorsQuery = { multiTermVectors: Array<{ index: string, id: string | null, termVectors: { version: number | null, fields: Array<{ field: string, statistics: { docCount: number, sumDocFreq: number, sumTotalTermFreq: number }, terms: Array<{ term: string, termFreq: number, docFreq: number | null, totalTermFreq: number | null, score: number | null, tokens?: Array<{ position: number, startOffset: number, endOffset: number, payload: string | null }> }> }> } | null, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null }> };

export type WriteFieldsFragment = { index: string, id: string, result: WriteResult, version: number, seqNo: number, primaryTerm: number, lane: number, document?: { index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } | null };

export type IndexDocumentMutationVariables = Exact<{
  input: IndexDocumentInput;
  returnDocument?: boolean;
}>;


export type IndexDocumentMutation = { indexDocument: { index: string, id: string, result: WriteResult, version: number, seqNo: number, primaryTerm: number, lane: number, document?: { index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } | null } };

export type UpdateDocumentMutationVariables = Exact<{
  input: UpdateDocumentInput;
  returnDocument?: boolean;
}>;


export type UpdateDocumentMutation = { updateDocument: { index: string, id: string, result: WriteResult, version: number, seqNo: number, primaryTerm: number, lane: number, document?: { index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } | null } };

export type DeleteDocumentMutationVariables = Exact<{
  input: DeleteDocumentInput;
  returnDocument?: boolean;
}>;


export type DeleteDocumentMutation = { deleteDocument: { index: string, id: string, result: WriteResult, version: number, seqNo: number, primaryTerm: number, lane: number, document?: { index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } | null } };

export type BulkMutationVariables = Exact<{
  input: BulkInput;
  returnDocument?: boolean;
}>;


export type BulkMutation = { bulk: { hasErrors: boolean, counts: { created: number, updated: number, deleted: number, noops: number, notFound: number, failed: number }, samples: Array<{ index: string, id: string, result: WriteResult, before: unknown, after: unknown }> | null, items: Array<{ position: number, index: string | null, id: string | null, status: number, result: WriteResult | null, version: number | null, seqNo: number | null, document?: { index: string, id: string, version: number, seqNo: number, primaryTerm: number, routing: string | null, source: unknown, ignored: Array<string> } | null, error: { code: ErrorCode, status: number, message: string, hint: string | null, field: string | null, value: unknown, index: string | null, position: { line: number, column: number, offset: number } | null } | null }> } };

const DocumentFields = `index id version seqNo primaryTerm routing source ignored`;
const ItemErrorFields = `code status message hint field value index position{line column offset}`;
const ResolvedRangeFields = `field gt gte lt lte`;
const MongoReadFields = `query indexes stages keysExamined documentsExamined`;
const PointInTimeFields = `id openedAt endsAt`;
const SampleChangeFields = `index id result before after`;
export const DOCUMENT_FIELDS = DocumentFields;
export const DateHistogramAggregationDocument = /* @__PURE__ */ operation<DateHistogramAggregationQuery, DateHistogramAggregationQueryVariables>(`query DateHistogramAggregation{search(index:[]){dateHistogram($field:String$script:ScriptInput$valueType:ValueType$missing:JSON$interval:CalendarInterval$fixedInterval:Duration$timeZone:String$weekStart:Weekday$fiscalYearStart:Month$format:String$offset:String$extendedBounds:ExtendedBoundsInput$hardBounds:HardBoundsInput$minCount:Int$order:[BucketOrderInput!]){start end label count}}}`);
export const AutoDateHistogramAggregationDocument = /* @__PURE__ */ operation<AutoDateHistogramAggregationQuery, AutoDateHistogramAggregationQueryVariables>(`query AutoDateHistogramAggregation{search(index:[]){autoDateHistogram($field:String$script:ScriptInput$valueType:ValueType$missing:JSON$buckets:Int$minimumInterval:CalendarInterval$timeZone:String$weekStart:Weekday$fiscalYearStart:Month$format:String$extendedBounds:ExtendedBoundsInput){start end label interval count}}}`);
export const HistogramAggregationDocument = /* @__PURE__ */ operation<HistogramAggregationQuery, HistogramAggregationQueryVariables>(`query HistogramAggregation{search(index:[]){histogram($field:String$script:ScriptInput$valueType:ValueType$missing:JSON$interval:Float!$offset:Float$extendedBounds:ExtendedBoundsInput$hardBounds:HardBoundsInput$minCount:Int$order:[BucketOrderInput!]){start end count}}}`);
export const TermsAggregationDocument = /* @__PURE__ */ operation<TermsAggregationQuery, TermsAggregationQueryVariables>(`query TermsAggregation{search(index:[]){terms($field:String$script:ScriptInput$valueType:ValueType$missing:JSON$size:Int$minCount:Int$order:[BucketOrderInput!]$include:[JSON!]$exclude:[JSON!]$includeRegexp:String$excludeRegexp:String$includePattern:String$excludePattern:String$timeZone:String$format:String){key count}}}`);
export const TopTermsAggregationDocument = /* @__PURE__ */ operation<TopTermsAggregationQuery, TopTermsAggregationQueryVariables>(`query TopTermsAggregation{search(index:[]){topTerms($field:String$script:ScriptInput$valueType:ValueType$missing:JSON$size:Int$minCount:Int$order:[BucketOrderInput!]$include:[JSON!]$exclude:[JSON!]$includeRegexp:String$excludeRegexp:String$includePattern:String$excludePattern:String$timeZone:String$format:String){buckets{key count}otherCount groupCount}}}`);
export const MultiTermsAggregationDocument = /* @__PURE__ */ operation<MultiTermsAggregationQuery, MultiTermsAggregationQueryVariables>(`query MultiTermsAggregation{search(index:[]){multiTerms($terms:[MultiTermInput!]!$size:Int$minCount:Int$order:[BucketOrderInput!]){buckets{key count}otherCount groupCount}}}`);
export const CompositeAggregationDocument = /* @__PURE__ */ operation<CompositeAggregationQuery, CompositeAggregationQueryVariables>(`query CompositeAggregation{search(index:[]){composite($sources:[CompositeSourceInput!]!$first:Int$after:String){buckets{key count}pageInfo{hasNextPage endCursor}}}}`);
export const IpRangeAggregationDocument = /* @__PURE__ */ operation<IpRangeAggregationQuery, IpRangeAggregationQueryVariables>(`query IpRangeAggregation{search(index:[]){ipRange($field:String$script:ScriptInput$missing:String$ranges:[IpRangeInput!]!){key from to count}}}`);
export const GlobalAggregationDocument = /* @__PURE__ */ operation<GlobalAggregationQuery, GlobalAggregationQueryVariables>(`query GlobalAggregation{search(index:[]){global{count}}}`);
export const HourOfDayAggregationDocument = /* @__PURE__ */ operation<HourOfDayAggregationQuery, HourOfDayAggregationQueryVariables>(`query HourOfDayAggregation{search(index:[]){hourOfDay($field:String$script:ScriptInput$valueType:ValueType$missing:JSON$timeZone:String$minCount:Int$order:[BucketOrderInput!]){key count}}}`);
export const DayOfWeekAggregationDocument = /* @__PURE__ */ operation<DayOfWeekAggregationQuery, DayOfWeekAggregationQueryVariables>(`query DayOfWeekAggregation{search(index:[]){dayOfWeek($field:String$script:ScriptInput$valueType:ValueType$missing:JSON$timeZone:String$minCount:Int$order:[BucketOrderInput!]){key count}}}`);
export const RangeAggregationDocument = /* @__PURE__ */ operation<RangeAggregationQuery, RangeAggregationQueryVariables>(`query RangeAggregation{search(index:[]){range($field:String$script:ScriptInput$valueType:ValueType$missing:JSON$ranges:[BucketRangeInput!]!){key from to count}}}`);
export const DateRangeAggregationDocument = /* @__PURE__ */ operation<DateRangeAggregationQuery, DateRangeAggregationQueryVariables>(`query DateRangeAggregation{search(index:[]){dateRange($field:String$script:ScriptInput$valueType:ValueType$missing:JSON$ranges:[BucketRangeInput!]!$timeZone:String$weekStart:Weekday$fiscalYearStart:Month$format:String){key start end count}}}`);
export const FilterAggregationDocument = /* @__PURE__ */ operation<FilterAggregationQuery, FilterAggregationQueryVariables>(`query FilterAggregation{search(index:[]){filter($query:QueryInput!){count}}}`);
export const FiltersAggregationDocument = /* @__PURE__ */ operation<FiltersAggregationQuery, FiltersAggregationQueryVariables>(`query FiltersAggregation{search(index:[]){filters($filters:[BucketFilterInput!]!$otherKey:String){key count}}}`);
export const MissingAggregationDocument = /* @__PURE__ */ operation<MissingAggregationQuery, MissingAggregationQueryVariables>(`query MissingAggregation{search(index:[]){missing($field:String$script:ScriptInput){count}}}`);
export const NestedAggregationDocument = /* @__PURE__ */ operation<NestedAggregationQuery, NestedAggregationQueryVariables>(`query NestedAggregation{search(index:[]){nested($path:String!){count}}}`);
export const ReverseNestedAggregationDocument = /* @__PURE__ */ operation<ReverseNestedAggregationQuery, ReverseNestedAggregationQueryVariables>(`query ReverseNestedAggregation{search(index:[]){reverseNested($path:String){count}}}`);
export const TopHitsAggregationDocument = /* @__PURE__ */ operation<TopHitsAggregationQuery, TopHitsAggregationQueryVariables>(`query TopHitsAggregation{search(index:[]){topHits($first:Int$offset:Int$sort:[SortInput!]$trackScores:Boolean$source:SourceFilterInput){totalCount maxScore edges{score sortValues steps{path offset}item node{index id version seqNo primaryTerm routing source ignored}}}}}`);
export const StatsAggregationDocument = /* @__PURE__ */ operation<StatsAggregationQuery, StatsAggregationQueryVariables>(`query StatsAggregation{search(index:[]){stats($field:String$script:ScriptInput$valueType:ValueType$missing:JSON){count min max sum avg}}}`);
export const ExtendedStatsAggregationDocument = /* @__PURE__ */ operation<ExtendedStatsAggregationQuery, ExtendedStatsAggregationQueryVariables>(`query ExtendedStatsAggregation{search(index:[]){stats($field:String$script:ScriptInput$valueType:ValueType$missing:JSON){count min max sum avg sumOfSquares variance stdDeviation sampleVariance sampleStdDeviation}}}`);
export const CardinalityAggregationDocument = /* @__PURE__ */ operation<CardinalityAggregationQuery, CardinalityAggregationQueryVariables>(`query CardinalityAggregation{search(index:[]){cardinality($field:String$script:ScriptInput$valueType:ValueType$missing:JSON)}}`);
export const PercentilesAggregationDocument = /* @__PURE__ */ operation<PercentilesAggregationQuery, PercentilesAggregationQueryVariables>(`query PercentilesAggregation{search(index:[]){percentiles($field:String$script:ScriptInput$valueType:ValueType$missing:JSON$percents:[Float!]$timeZone:String$format:String){percent value formatted}}}`);
export const PercentileRanksAggregationDocument = /* @__PURE__ */ operation<PercentileRanksAggregationQuery, PercentileRanksAggregationQueryVariables>(`query PercentileRanksAggregation{search(index:[]){percentileRanks($field:String$script:ScriptInput$valueType:ValueType$missing:JSON$values:[JSON!]!$timeZone:String$format:String){value percent}}}`);
export const MedianAggregationDocument = /* @__PURE__ */ operation<MedianAggregationQuery, MedianAggregationQueryVariables>(`query MedianAggregation{search(index:[]){median($field:String$script:ScriptInput$valueType:ValueType$missing:JSON)}}`);
export const MedianAbsoluteDeviationAggregationDocument = /* @__PURE__ */ operation<MedianAbsoluteDeviationAggregationQuery, MedianAbsoluteDeviationAggregationQueryVariables>(`query MedianAbsoluteDeviationAggregation{search(index:[]){medianAbsoluteDeviation($field:String$script:ScriptInput$valueType:ValueType$missing:JSON)}}`);
export const WeightedAvgAggregationDocument = /* @__PURE__ */ operation<WeightedAvgAggregationQuery, WeightedAvgAggregationQueryVariables>(`query WeightedAvgAggregation{search(index:[]){weightedAvg($field:String$script:ScriptInput$valueType:ValueType$missing:JSON$weight:WeightInput!)}}`);
export const GeoDistanceAggregationDocument = /* @__PURE__ */ operation<GeoDistanceAggregationQuery, GeoDistanceAggregationQueryVariables>(`query GeoDistanceAggregation{search(index:[]){geoDistance($field:String!$missing:GeoPointInput$origin:GeoPointInput!$ranges:[DistanceRangeInput!]!$unit:DistanceUnit$distanceType:DistanceType){key from to count}}}`);
export const GeohashGridAggregationDocument = /* @__PURE__ */ operation<GeohashGridAggregationQuery, GeohashGridAggregationQueryVariables>(`query GeohashGridAggregation{search(index:[]){geohashGrid($field:String!$missing:GeoPointInput$precision:Int$bounds:GeoBoxInput$size:Int){key bounds{topLeft{lat lon}bottomRight{lat lon}}count}}}`);
export const GeotileGridAggregationDocument = /* @__PURE__ */ operation<GeotileGridAggregationQuery, GeotileGridAggregationQueryVariables>(`query GeotileGridAggregation{search(index:[]){geotileGrid($field:String!$missing:GeoPointInput$precision:Int$bounds:GeoBoxInput$size:Int){key bounds{topLeft{lat lon}bottomRight{lat lon}}count}}}`);
export const GeoBoundsAggregationDocument = /* @__PURE__ */ operation<GeoBoundsAggregationQuery, GeoBoundsAggregationQueryVariables>(`query GeoBoundsAggregation{search(index:[]){geoBounds($field:String!$missing:GeoPointInput$wrapLongitude:Boolean){topLeft{lat lon}bottomRight{lat lon}}}}`);
export const GeoCentroidAggregationDocument = /* @__PURE__ */ operation<GeoCentroidAggregationQuery, GeoCentroidAggregationQueryVariables>(`query GeoCentroidAggregation{search(index:[]){geoCentroid($field:String!$missing:GeoPointInput){location{lat lon}count}}}`);
export const RunningTotalAggregationDocument = /* @__PURE__ */ operation<RunningTotalAggregationQuery, RunningTotalAggregationQueryVariables>(`query RunningTotalAggregation{search(index:[]){around:dateHistogram{runningTotal($of:TrendMeasure$field:String$script:ScriptInput$valueType:ValueType$missing:JSON$percent:Float$value:JSON$weight:WeightInput$filter:QueryInput)}}}`);
export const ChangeAggregationDocument = /* @__PURE__ */ operation<ChangeAggregationQuery, ChangeAggregationQueryVariables>(`query ChangeAggregation{search(index:[]){around:dateHistogram{change($of:TrendMeasure$field:String$script:ScriptInput$valueType:ValueType$missing:JSON$percent:Float$value:JSON$weight:WeightInput$filter:QueryInput$lag:Int$relative:Boolean)}}}`);
export const MovingAverageAggregationDocument = /* @__PURE__ */ operation<MovingAverageAggregationQuery, MovingAverageAggregationQueryVariables>(`query MovingAverageAggregation{search(index:[]){around:dateHistogram{movingAverage($of:TrendMeasure$field:String$script:ScriptInput$valueType:ValueType$missing:JSON$percent:Float$value:JSON$weight:WeightInput$filter:QueryInput$window:Int!)}}}`);
export const EarlierAggregationDocument = /* @__PURE__ */ operation<EarlierAggregationQuery, EarlierAggregationQueryVariables>(`query EarlierAggregation{search(index:[]){around:dateHistogram{earlier($by:CalendarInterval!$times:Int){start end label count}}}}`);
export const ChangesDocument = /* @__PURE__ */ (() => operation<ChangesSubscription, ChangesSubscriptionVariables>(`subscription Changes{changes($index:String!$query:QueryInput$ignoreUnmapped:Boolean$after:String$source:SourceFilterInput){kind cursor id document{${DocumentFields}}}}`))();
export const GetDocumentDocument = /* @__PURE__ */ (() => operation<GetDocumentQuery, GetDocumentQueryVariables>(`query GetDocument{document($index:String!$id:ID!$type:String$source:SourceFilterInput$routing:String$version:Long$fresh:Boolean){${DocumentFields}}}`))();
export const DocumentExistsDocument = /* @__PURE__ */ operation<DocumentExistsQuery, DocumentExistsQueryVariables>(`query DocumentExists{documentExists($index:String!$id:ID!$routing:String$fresh:Boolean)}`);
export const GetDocumentsDocument = /* @__PURE__ */ (() => operation<GetDocumentsQuery, GetDocumentsQueryVariables>(`query GetDocuments{documents($index:String$ids:[ID!]$refs:[DocumentRefInput!]$source:SourceFilterInput$routing:String$fresh:Boolean){index id found document{${DocumentFields}}error{${ItemErrorFields}}}}`))();
export const GetStoredFieldsDocument = /* @__PURE__ */ operation<GetStoredFieldsQuery, GetStoredFieldsQueryVariables>(`query GetStoredFields{document($index:String!$id:ID!$routing:String$fresh:Boolean){storedFields($fields:[String!])}}`);
export const GetAccuracyTermsDocument = /* @__PURE__ */ operation<GetAccuracyTermsQuery, GetAccuracyTermsQueryVariables>(`query GetAccuracyTerms{document($index:String!$id:ID!$routing:String$fresh:Boolean){accuracyTerms($field:String!){accuracy width start}}}`);
export const ExplainDocument = /* @__PURE__ */ (() => operation<ExplainQuery, ExplainQueryVariables>(`query Explain{search($index:[String!]!$query:QueryInput$q:String$postFilter:QueryInput$minScore:Float$sort:[SortInput!]$first:Int$after:String$last:Int$before:String$offset:Int$ignoreUnavailable:Boolean$ignoreUnmapped:Boolean$fresh:Boolean$pointInTime:ID$timeout:Duration){explain{index query ranges{${ResolvedRangeFields}}terms{field term}count@include(if:$plans:Boolean!=true){plan spans{accuracy width buckets range{${ResolvedRangeFields}}}edges{${ResolvedRangeFields}}reads{${MongoReadFields}}}hits@include(if:$plans){plan reads{${MongoReadFields}}}}}}`))();
export const OpenPointInTimeDocument = /* @__PURE__ */ (() => mutation<OpenPointInTimeMutation, OpenPointInTimeMutationVariables>('openPointInTime', `pointInTime{${PointInTimeFields}}`))();
export const OpenScrollDocument = /* @__PURE__ */ (() => mutation<OpenScrollMutation, OpenScrollMutationVariables>('openScroll', `id totalCount position hasNextPage maxScore edges{score sortValues highlights(options:$highlight:HighlightInput)@include(if:$withHighlights:Boolean!=false){field fragments}matchedQueries@include(if:$withMatchedQueries:Boolean!=false)node{${DocumentFields} docValues(fields:$docValues:[DocValueFieldInput!]!=[])@include(if:$withDocValues:Boolean!=false)fields($fields:[SourceFieldInput!]!=[])@include(if:$withFields:Boolean!=false)}scriptFields(scripts:$scriptFields:[ScriptFieldInput!]!=[])@include(if:$withScriptFields:Boolean!=false)}`))();
export const ContinueScrollDocument = /* @__PURE__ */ (() => mutation<ContinueScrollMutation, ContinueScrollMutationVariables>('continueScroll', `id totalCount position hasNextPage maxScore edges{score sortValues highlights(options:$highlight:HighlightInput)@include(if:$withHighlights:Boolean!=false){field fragments}matchedQueries@include(if:$withMatchedQueries:Boolean!=false)node{${DocumentFields} docValues(fields:$docValues:[DocValueFieldInput!]!=[])@include(if:$withDocValues:Boolean!=false)fields($fields:[SourceFieldInput!]!=[])@include(if:$withFields:Boolean!=false)}scriptFields(scripts:$scriptFields:[ScriptFieldInput!]!=[])@include(if:$withScriptFields:Boolean!=false)}`))();
export const ClearScrollsDocument = /* @__PURE__ */ mutation<ClearScrollsMutation, ClearScrollsMutationVariables>('clearScrolls', `cleared`);
export const SearchDocument = /* @__PURE__ */ (() => operation<SearchQuery, SearchQueryVariables>(`query Search{search($index:[String!]!$query:QueryInput$q:String$postFilter:QueryInput$facets:[FacetInput!]$scoreBy:ScoreByInput$preferRecent:PreferRecentInput$minScore:Float$sort:[SortInput!]$trackScores:Boolean$source:SourceFilterInput$collapse:CollapseInput$first:Int$after:String$afterValues:[JSON]$last:Int$before:String$offset:Int$ignoreUnavailable:Boolean$ignoreUnmapped:Boolean$allowNoIndexes:Boolean$timeout:Duration$fresh:Boolean$pointInTime:ID$stats:[String!]){totalCount@include(if:$totalCount:Boolean!=true)matchCount@include(if:$isCollapsed:Boolean!=false)maxScore@include(if:$maxScore:Boolean!=false)droppedWords staleMillis facets@include(if:$withFacets:Boolean!=false){field values{value count isSelected}}edges{score sortValues highlights(options:$highlight:HighlightInput)@include(if:$withHighlights:Boolean!=false){field fragments}matchedQueries@include(if:$withMatchedQueries:Boolean!=false)node{${DocumentFields} docValues(fields:$docValues:[DocValueFieldInput!]!=[])@include(if:$withDocValues:Boolean!=false)fields($fields:[SourceFieldInput!]!=[])@include(if:$withFields:Boolean!=false)}cursor scriptFields(scripts:$scriptFields:[ScriptFieldInput!]!=[])@include(if:$withScriptFields:Boolean!=false)collapseKey@include(if:$isCollapsed)innerHits(lists:$innerHits:[InnerHitsInput!])@include(if:$withInnerHits:Boolean!=false){name totalCount maxScore edges{score sortValues highlights(options:$highlight)@include(if:$withHighlights){field fragments}matchedQueries@include(if:$withMatchedQueries)node{${DocumentFields} docValues(fields:$docValues)@include(if:$withDocValues)fields($fields)@include(if:$withFields)}steps{path offset}item}}}pageInfo{hasNextPage hasPreviousPage startCursor endCursor}}}`))();
export const CountDocument = /* @__PURE__ */ operation<CountQuery, CountQueryVariables>(`query Count{search($index:[String!]!$query:QueryInput$minScore:Float$ignoreUnavailable:Boolean$ignoreUnmapped:Boolean$timeout:Duration$fresh:Boolean$pointInTime:ID$stats:[String!]){totalCount}}`);
export const ResolveDateDocument = /* @__PURE__ */ operation<ResolveDateQuery, ResolveDateQueryVariables>(`query ResolveDate{resolveDate($expression:JSON!$index:String$field:String$type:DateType$format:String$locale:String$timeZone:String$weekStart:Weekday$fiscalYearStart:Month$bound:RangeBound$now:DateTime){instant local formatted}}`);
export const SuggestTermsDocument = /* @__PURE__ */ operation<SuggestTermsQuery, SuggestTermsQueryVariables>(`query SuggestTerms{search($index:[String!]!$fresh:Boolean){termSuggestions($field:String!$text:String!$options:TermSuggestInput){text offset length options{text score frequency}}}}`);
export const SuggestPhrasesDocument = /* @__PURE__ */ operation<SuggestPhrasesQuery, SuggestPhrasesQueryVariables>(`query SuggestPhrases{search($index:[String!]!$fresh:Boolean){phraseSuggestions($field:String!$text:String!$options:PhraseSuggestInput){text highlighted score}}}`);
export const IndexDocumentDocument = /* @__PURE__ */ (() => mutation<IndexDocumentMutation, IndexDocumentMutationVariables>('indexDocument', `index id result version seqNo primaryTerm lane document@include(if:$returnDocument:Boolean!=false){${DocumentFields}}`))();
export const UpdateDocumentDocument = /* @__PURE__ */ (() => mutation<UpdateDocumentMutation, UpdateDocumentMutationVariables>('updateDocument', `index id result version seqNo primaryTerm lane document@include(if:$returnDocument:Boolean!=false){${DocumentFields}}`))();
export const DeleteDocumentDocument = /* @__PURE__ */ (() => mutation<DeleteDocumentMutation, DeleteDocumentMutationVariables>('deleteDocument', `index id result version seqNo primaryTerm lane document@include(if:$returnDocument:Boolean!=false){${DocumentFields}}`))();
export const BulkDocument = /* @__PURE__ */ (() => mutation<BulkMutation, BulkMutationVariables>('bulk', `hasErrors counts{created updated deleted noops notFound failed}samples{${SampleChangeFields}}items{position index id status result version seqNo document@include(if:$returnDocument:Boolean!=false){${DocumentFields}}error{${ItemErrorFields}}}`))();