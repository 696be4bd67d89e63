// The flags of `kalends import` and `kalends export`, and what a file's name says about it.
import { extname } from 'node:path';
import type { TimeZone } from '../dates/zone.ts';

export const FORMATS = ['ndjson', 'json', 'bulk', 'csv', 'tsv'] as const;
export type Format = (typeof FORMATS)[number];

/** The name that stands for standard input or output. */
export const STANDARD_STREAM = '-';

const EXTENSIONS = new Map<string, Format>([
  ...FORMATS.map((format) => [`.${format}`, format] as const),
  ['.jsonl', 'ndjson'],
  ['.tab', 'tsv'],
]);

const GZIP_EXTENSION = /\.gz$/i;

export const isGzipName = (file: string): boolean => GZIP_EXTENSION.test(file);

export function formatOfName(file: string): Format | undefined {
  return EXTENSIONS.get(extname(file.replace(GZIP_EXTENSION, '')).toLowerCase());
}

/** Where an export's mapping lies. Compressing or unpacking the export does not change it. */
export const mappingFileBeside = (file: string): string => `${file.replace(GZIP_EXTENSION, '')}.mapping.json`;

export type DecimalMark = '.' | ',';

/** A flag's value, for one field or for all. */
export interface FieldSetting {
  readonly field?: string;
  readonly value: string;
}

export interface ImportOptions {
  readonly index: string;
  readonly url: string;
  readonly id?: string;
  readonly format?: Format;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly quotes: boolean;
  /** Whether a backslash in a table escapes the next character. By default its first rows decide. */
  readonly backslashes?: boolean;
  readonly sheet?: string;
  /** Whether rows of different indexes with the same id are one document. */
  readonly mergeIds?: boolean;
  readonly headerLine?: number;
  readonly columns?: readonly string[];
  readonly rows?: string;
  /** Whether JSON is MongoDB's Extended JSON. By default its first rows decide. */
  readonly extendedJson?: boolean;
  readonly decimal?: DecimalMark;
  readonly dateFormat?: readonly FieldSetting[];
  readonly locale?: string;
  readonly timeZone?: TimeZone;
  readonly type?: readonly Required<FieldSetting>[];
  readonly mapping?: string;
  readonly sample: number;
  readonly rejects?: string;
  readonly dryRun?: boolean;
}

export interface ExportOptions {
  readonly index: string;
  readonly url: string;
  readonly format?: Format;
  readonly query?: string;
  readonly fields?: string[];
  readonly gzip?: boolean;
  readonly mapping?: string;
  readonly delimiter?: string;
  readonly plain?: boolean;
  readonly bom?: boolean;
}
