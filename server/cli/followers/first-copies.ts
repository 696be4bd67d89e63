import { setTimeout as sleep } from 'node:timers/promises';
import { counted, printable } from '../../client/report.ts';
import { countDocuments } from '../../engine/catalog/indexes.ts';
import type { RequestContext } from '../../engine/engine.ts';
import { countFailures, findFollower, type Follower } from '../../engine/follow/followers.ts';

const POLL_MILLIS = 200;
const BAR_WIDTH = 20;

export interface Announcement {
  readonly url: string;
  /** A progress bar would garble a log in JSON. */
  readonly showsBar: boolean;
  readonly signal: AbortSignal;
}

/** Shows the progress of each follower's first copy in turn, and then says where its index can be searched. */
export async function announceFollowers(
  context: RequestContext,
  followers: readonly Follower[],
  announcement: Announcement,
): Promise<void> {
  for (const started of followers) {
    const follower = await untilCopied(context, started, announcement);
    if (!follower) continue;
    const { index, database, collection, state } = follower;
    const documents = counted(await countDocuments(context, index), 'document');
    const address = `${announcement.url}/graphql/${encodeURIComponent(index.name)}`;
    const remark = state === 'following' ? '' : ` (${state.replace('_', ' ')})`;
    say(`Following ${database}.${collection}${remark}: search its ${documents} at ${address}`);
    const failures = await countFailures(context, follower);
    if (failures > 0) {
      const documents = counted(failures, 'document');
      say(`A value did not fit its field in ${documents}. See "kalends followers failures ${index.name}".`);
    }
  }
}

const say = (line: string): void => void process.stdout.write(`${printable(line)}\n`);

/** Undefined if the follower was stopped first. */
async function untilCopied(
  context: RequestContext,
  started: Follower,
  { showsBar, signal }: Announcement,
): Promise<Follower | undefined> {
  let follower: Follower | undefined = started;
  try {
    while (follower && !follower.index.followed.isCopied) {
      if (showsBar) overwriteLine(barOf(follower));
      await sleep(POLL_MILLIS, undefined, { signal });
      follower = await findFollower(context, started.index.name);
    }
    return follower;
  } finally {
    if (showsBar) overwriteLine('');
  }
}

function barOf({ collection, progress, copied }: Follower): string {
  const bar = '█'.repeat(Math.round(progress * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  return `Copying ${collection}  ${bar} ${Math.floor(100 * progress)}%  ${counted(copied, 'document')}`;
}

/** The cursor goes back to the start, so that a line of the log replaces the bar and is not glued to it. */
function overwriteLine(text: string): void {
  process.stderr.write(`${printable(text).slice(0, process.stderr.columns - 1)}\x1b[K\r`);
}
