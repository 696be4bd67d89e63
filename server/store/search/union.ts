import type { Document } from 'mongodb';
import { itemAt } from '../../collections.ts';
import { documentsName } from '../layout.ts';
import { toFilter } from './filter.ts';
import type { Matches } from './scan.ts';

/** Stages to run over the matches of one index, which may bring in those of others. */
export interface Pipeline {
  readonly matches: Matches;
  readonly stages: readonly Document[];
}

/** A pipeline may have 1,000 stages, but 200 in a debug build, and one union may extend another. */
const MAX_UNIONS = 80;

/** The rows of several pipelines, in one. */
export function union(pipelines: readonly Pipeline[]): Pipeline {
  if (pipelines.length > MAX_UNIONS) {
    const middle = pipelines.length >> 1;
    const [first, second] = [pipelines.slice(0, middle), pipelines.slice(middle)];
    return union([itemAt(first, 0), union(first.slice(1)), union(second)]);
  }
  const { matches, stages } = itemAt(pipelines, 0);
  const others = pipelines.slice(1).map((other) => ({
    $unionWith: {
      coll: documentsName(other.matches.index),
      pipeline: [{ $match: toFilter(other.matches.condition) }, ...other.stages],
    },
  }));
  return { matches, stages: [...stages, ...others] };
}
