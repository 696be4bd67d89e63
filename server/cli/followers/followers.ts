import { readFile } from 'node:fs/promises';
import { type CopyOptions, type Follower, type Task, TaskError } from '../../../sdk/index.ts';
import { onServer } from '../../client/connect.ts';
import { counted, printable, Report, tableOf } from '../../client/report.ts';
import { attempt, isFailure, KalendsError } from '../../common/errors.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, type JsonObject } from '../../json/value.ts';
import { describeOmitted } from '../../service/namespace.ts';

const FAILURES_AT_ONCE = 1000;
const DIFFERENCES_FOUND = 2;

export interface ServerOptions {
  readonly url: string;
}

export interface ListOptions extends ServerOptions {
  readonly json?: boolean;
}

export interface WaitOptions extends ServerOptions {
  readonly wait: boolean;
}

export interface AddOptions extends WaitOptions {
  readonly index?: string;
  readonly filter?: string;
  readonly include?: string[];
  readonly exclude?: string[];
  readonly mappings?: string;
  readonly requestsPerSecond?: number;
}

const print = (line: string): void => void process.stdout.write(`${printable(line)}\n`);
const sourceOf = ({ database, collection }: Follower): string => `${database}.${collection}`;

export function add(
  namespace: Pick<Follower, 'database' | 'collection'>,
  { url, wait, filter, mappings, ...options }: AddOptions,
): Promise<void> {
  return onServer(url, async (client) => {
    const input = {
      ...namespace,
      ...options,
      ...(filter !== undefined && { filter: readObject('--filter', filter) }),
      ...(mappings !== undefined && { mappings: readObject('--mappings', await readFile(mappings, 'utf8')) }),
    };
    const follower = await showingCopy(wait, (copy) => client.followers.follow({ ...input, ...copy }));
    if (follower.omittedFields.length > 0) print(describeOmitted(follower.omittedFields));
  });
}

export async function copyAgain(index: string, { url, wait }: WaitOptions): Promise<void> {
  await onServer(url, (client) => showingCopy(wait, (copy) => client.followers.copyAgain(index, copy)));
}

async function showingCopy(
  wait: boolean,
  copy: (options: CopyOptions) => Promise<Follower>,
): Promise<Follower> {
  const report = new Report();
  const onProgress = ({ copied, total, error }: Follower): void => {
    if (error) report.note(`${error.message} The follower keeps trying.`);
    report.progress(copied, copied, Math.max(copied, total));
  };
  const follower = await copy({ wait, onProgress }).finally(() => report.endProgress());
  const { index, state, failureCount } = follower;
  if (state === 'FOLLOWING') print(`Index "${index}" follows ${sourceOf(follower)}.`);
  else if (state === 'PAUSED') print(`The follower of "${index}" is paused. Resume it to go on.`);
  else print(`Copying ${sourceOf(follower)} to "${index}". "kalends followers list" shows the progress.`);
  if (failureCount > 0) {
    const documents = counted(failureCount, 'document');
    print(`A value did not fit its field in ${documents}. See "kalends followers failures ${index}".`);
  }
  return follower;
}

export async function list({ url, json }: ListOptions): Promise<void> {
  const followers = await onServer(url, (client) => client.followers.list());
  if (json) return void process.stdout.write(`${stringifyJson(followers, 2)}\n`);
  if (followers.length === 0) return void process.stderr.write('There are no followers.\n');
  const heads = ['INDEX', 'COLLECTION', 'STATE', 'LAG', 'FAILURES'];
  process.stdout.write(printable(tableOf([heads, ...followers.map(cellsOf)])));
  for (const { index, error } of followers)
    if (error) print(`${index}: ${error.message} ${error.hint ?? ''}`.trim());
}

function cellsOf(follower: Follower): string[] {
  const { index, state, progress, lagMillis, failureCount } = follower;
  const percent = state.startsWith('COPYING') ? ` ${Math.floor(100 * progress)}%` : '';
  return [
    index,
    sourceOf(follower),
    state.toLowerCase().replace('_', ' ') + percent,
    lagMillis === null ? '-' : `${(lagMillis / 1000).toFixed(1)} s`,
    failureCount.toLocaleString('en'),
  ];
}

export const failures = (index: string, { url, json }: ListOptions): Promise<void> =>
  onServer(url, async (client) => {
    for (let after: string | undefined; ;) {
      const page = await client.followers.failures(index, { first: FAILURES_AT_ONCE, after });
      if (page.length === 0 && after === undefined) process.stderr.write('There are no failures.\n');
      for (const failure of page)
        print(json ? stringifyJson(failure) : `${stringifyJson(failure.id)}: ${failure.error.message}`);
      if (page.length < FAILURES_AT_ONCE) return;
      after = page.at(-1)?.id;
    }
  });

export async function pause(index: string, { url }: ServerOptions): Promise<void> {
  await onServer(url, (client) => client.followers.pause(index));
  print(`Paused the follower of "${index}".`);
}

export async function resume(index: string, { url }: ServerOptions): Promise<void> {
  await onServer(url, (client) => client.followers.resume(index));
  print(`Resumed the follower of "${index}".`);
}

export async function stop(index: string, { url }: ServerOptions): Promise<void> {
  const { isIndexDeleted } = await onServer(url, (client) => client.followers.stop(index));
  const fate = isIndexDeleted
    ? 'was deleted, since its first copy was not complete'
    : 'stays, and takes writes';
  print(`Stopped following. Index "${index}" ${fate}.`);
}

export const verify = (index: string, { url }: ServerOptions): Promise<void> =>
  onServer(url, async (client) => {
    const report = new Report();
    const onProgress = ({ processed, total }: Task): void => report.progress(processed, processed, total);
    try {
      await client.followers.verify(index, { onProgress }).finally(() => report.endProgress());
      print(`Index "${index}" equals its collection.`);
    } catch (error) {
      if (!(error instanceof TaskError) || error.code !== 'FOLLOWER_DIFFERS') throw error;
      for (const failure of error.task.failures)
        print(`${stringifyJson(failure.id)}: ${failure.error.message}`);
      print(`${error.task.error?.message ?? ''} Run "kalends followers copy-again ${index}" to mend it.`);
      process.exitCode = DIFFERENCES_FOUND;
    }
  });

function readObject(flag: string, text: string): JsonObject {
  const value = attempt(() => parseJson(text));
  if (!isFailure(value) && isJsonObject(value)) return value;
  throw new KalendsError('INVALID_ARGUMENT', `${flag} gives no JSON object.`, {
    hint: isFailure(value) ? value.message : 'Put its members between { and }.',
  });
}
