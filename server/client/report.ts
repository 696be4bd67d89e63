import cliProgress, { SingleBar } from 'cli-progress';

/** Text from a file must not drive the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, '\ufffd');

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** Lines up the columns of a table for standard output. */
export function tableOf(rows: readonly (readonly string[])[]): string {
  const widths = rows.reduce<number[]>(
    (widest, row) => row.map((cell, column) => Math.max(cell.length, widest[column] ?? 0)),
    [],
  );
  const lineOf = (row: readonly string[]): string =>
    row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ');
  return rows.map((row) => `${lineOf(row).trimEnd()}\n`).join('');
}

/** What a command tells its user. It goes to standard error, so that standard output can carry the data. */
export class Report {
  readonly #started = performance.now();
  readonly #notes = new Set<string>();
  #bar: SingleBar | undefined;

  get elapsed(): string {
    return `${((performance.now() - this.#started) / 1000).toFixed(1)} s`;
  }

  say(text: string): void {
    this.endProgress();
    process.stderr.write(`${printable(text)}\n`);
  }

  /** Says each note once. */
  readonly note = (text: string): void => {
    if (!this.#notes.has(text)) this.say(text);
    this.#notes.add(text);
  };

  table(rows: readonly (readonly string[])[]): void {
    const widths = rows[0]?.map((_, at) => Math.max(...rows.map((row) => row[at]?.length ?? 0))) ?? [];
    for (const row of rows)
      this.say(`  ${row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join('  ')}`.trimEnd());
  }

  /** Shown on a terminal only. A pipe has no `total`, and so no bar. */
  progress(documents: number, done: number, total: number | undefined): void {
    const payload = { documents: counted(documents, 'document') };
    if (!this.#bar) {
      const format = total ? '{bar} {percentage}%  {documents}  {eta_formatted} left' : '{documents}';
      // `linewrap` cuts a long line, where the default would change the terminal's mode until the bar ends.
      this.#bar = new SingleBar({
        format,
        // There is no estimate until something is done.
        formatTime: (seconds, ...rest) =>
          Number.isFinite(seconds) ? cliProgress.Format.TimeFormat(seconds, ...rest) : '…',
        clearOnComplete: true,
        linewrap: true,
        barCompleteChar: '█',
        barIncompleteChar: '░',
      });
      this.#bar.start(total ?? 0, done, payload);
    }
    this.#bar.update(done, payload);
  }

  endProgress(): void {
    this.#bar?.stop();
    this.#bar = undefined;
  }
}
