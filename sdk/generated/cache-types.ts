// Generated from schema.graphql and sdk/operations/ by `npm run generate`. Do not edit.
/** The types whose `id` is unique on a server. */
export const ENTITIES = ["Task","ApiKey","StoredScript"];
/** The types of each interface. */
export const POSSIBLE_TYPES = {
  "Aggregatable": [
    "CompositeBucket",
    "CycleBucket",
    "DateBucket",
    "DateRangeBucket",
    "DistanceBucket",
    "EarlierBucket",
    "FilterBucket",
    "GeohashBucket",
    "GeotileBucket",
    "HistogramBucket",
    "IpRangeBucket",
    "MultiTermBucket",
    "NestedBucket",
    "RangeBucket",
    "SearchConnection",
    "TermBucket"
  ],
  "Bucket": [
    "CompositeBucket",
    "CycleBucket",
    "DateBucket",
    "DateRangeBucket",
    "DistanceBucket",
    "EarlierBucket",
    "FilterBucket",
    "GeohashBucket",
    "GeotileBucket",
    "HistogramBucket",
    "IpRangeBucket",
    "MultiTermBucket",
    "NestedBucket",
    "RangeBucket",
    "TermBucket"
  ],
  "HitEdge": [
    "InnerHitEdge",
    "ScrollEdge",
    "SearchEdge"
  ],
  "Period": [
    "DateBucket",
    "EarlierBucket"
  ],
  "SeriesBucket": [
    "DateBucket",
    "EarlierBucket",
    "HistogramBucket"
  ]
};
