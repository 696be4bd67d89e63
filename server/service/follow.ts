import { attemptAsync, isFailure, KalendsError, orThrow } from '../common/errors.ts';
import type { RequestContext } from '../engine/engine.ts';
import type { Follower } from '../engine/follow/followers.ts';
import { followCollection } from '../engine/follow/start.ts';
import { describeOmitted, parseNamespace } from './namespace.ts';

/** Starts the followers that the setting `follow` names. One that an earlier start has made is left as it is. */
export async function startFollowers(context: RequestContext, names: readonly string[]): Promise<Follower[]> {
  const followers: Follower[] = [];
  for (const name of new Set(names)) {
    const follower = await startFollower(context, name);
    if (!follower) continue;
    const { index, omittedFields } = follower;
    if (omittedFields.length > 0) context.log.warn({ index: index.name }, describeOmitted(omittedFields));
    followers.push(follower);
  }
  return followers;
}

/** An ordinary index of the same name, as a stopped follower leaves, must not keep the server from starting. */
async function startFollower(context: RequestContext, name: string): Promise<Follower | undefined> {
  const namespace = parseNamespace(name);
  const outcome = await attemptAsync(followCollection(context, namespace, { isOperator: true }));
  if (!isFailure(outcome) || outcome.code !== 'INDEX_ALREADY_EXISTS') return orThrow(outcome);
  const index = namespace.collection.toLowerCase();
  const other = (await context.catalog.current()).indexes.get(index)?.followed;
  const hint = `To use another name, start with --follow-allow ${name} and run "kalends followers add ${name} --index NAME".`;
  if (other) {
    const message = `Cannot follow ${name}: index "${index}" follows ${other.database}.${other.collection}.`;
    throw new KalendsError('INDEX_ALREADY_EXISTS', message, { index, hint });
  }
  context.log.error(
    { index },
    `Not following ${name}, since an ordinary index has its name. Delete that and restart. ${hint}`,
  );
  return undefined;
}
