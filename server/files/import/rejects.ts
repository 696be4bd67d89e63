import { writeFileSync } from 'node:fs';
import { counted, type Report } from '../../client/report.ts';
import type { RawRow } from './entry.ts';

const SHOWN = 3;

/** The rows that were not imported, as NDJSON. The file appears with the first of them. */
export class Rejects {
  readonly #file: string;
  readonly #examples: string[] = [];
  count = 0;

  constructor(file: string) {
    this.#file = file;
  }

  add({ line, text: row }: RawRow, message: string, hint: string | null | undefined): void {
    const reason = hint ? `${message} ${hint}` : message;
    writeFileSync(this.#file, `${JSON.stringify({ line, reason, row })}\n`, { flag: this.count ? 'a' : 'w' });
    if (this.count++ < SHOWN) this.#examples.push(`\n  Line ${line}: ${reason}`);
  }

  summarize(report: Report): void {
    if (this.count === 0) return;
    report.say(`Rejected ${counted(this.count, 'row')}, listed in ${this.#file}:${this.#examples.join('')}`);
  }
}
