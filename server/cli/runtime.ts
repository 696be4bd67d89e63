import { setFlagsFromString } from 'node:v8';

/** Suits this process to serving. It must run before graphql is loaded. */
export function tuneRuntime(): void {
  // Otherwise graphql-js spends time in every type test on looking for a second copy of itself.
  process.env.NODE_ENV ??= 'production';
  // On a machine with much memory, V8 lets garbage reach four times the live heap before it collects.
  setFlagsFromString('--heap-growing-percent=100');
  // Four threads that mark garbage at once would take a small machine's cores from requests, and from MongoDB.
  setFlagsFromString('--concurrent-marking-max-worker-num=1');
  // After one busy spell V8 would put some of every request's objects in the old heap, which keeps the rest alive.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // Node 20 has no middle compiler tier, and takes some ten thousand requests to optimise their path.
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=6000');
}
