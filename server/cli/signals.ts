/** One Ctrl-C arrives twice under npm: from the terminal, and again from npm. */
const ECHO_WINDOW_MS = 1000;

/** Aborts at the first request to stop. A later one ends the process without waiting. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  let firstAskedAt: number | undefined;
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(name, () => {
      firstAskedAt ??= Date.now();
      if (Date.now() - firstAskedAt > ECHO_WINDOW_MS) process.exit(1);
      controller.abort();
    });
  }
  return controller.signal;
}
