import type { RequestContext } from '../engine/engine.ts';
import type { Follower } from '../engine/follow/followers.ts';
import { followCollection } from '../engine/follow/start.ts';
import { describeOmitted, parseNamespace } from './namespace.ts';

/** Starts the followers that the setting `follow` names. One that an earlier start has made is left as it is. */
export async function startFollowers(context: RequestContext, names: readonly string[]): Promise<Follower[]> {
  const followers: Follower[] = [];
  for (const name of new Set(names)) {
    const follower = await followCollection(context, parseNamespace(name), { isOperator: true });
    const { index, omittedFields } = follower;
    if (omittedFields.length > 0) context.log.warn({ index: index.name }, describeOmitted(omittedFields));
    followers.push(follower);
  }
  return followers;
}
