/** The description of the argument `fresh`, which every read takes. */
export const FRESH =
  'For an index that follows a collection: whether to wait for the writes that MongoDB has acknowledged. By default it waits unless the follower is more than a second behind. True waits up to the time-out, and false never does.';
