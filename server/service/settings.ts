import type { ZodType } from 'zod';
import { AllowList } from '../engine/tasks/remote/allow-list.ts';
import { hostPattern, originPattern } from '../http/sites.ts';
import { KalendsError } from '../common/errors.ts';
import { flagOf, LIMIT_NAMES, type LimitName, LIMITS, printLimit } from '../common/limits.ts';
import { LOG_FORMATS, LOG_LEVELS } from '../log/log.ts';
import { parseNamespace } from './namespace.ts';
import type { ServerOptions } from './public.ts';
import * as values from './values.ts';

export interface Setting<Value = unknown> {
  readonly schema: ZodType<Value>;
  /** What follows the flag. A switch takes nothing. */
  readonly takes?: string;
  /** As a flag would give it. */
  readonly default?: string;
  readonly description: string;
  /** It has no flag, since any user of a machine can see a command line, and no message quotes it. */
  readonly isSecret?: true;
  /** Where it is not `KALENDS_` with the flag's name. */
  readonly variable?: string;
}

function reindexPattern(entry: string): string {
  new AllowList(entry);
  return entry;
}

function oneNamespace(entry: string): string {
  parseNamespace(entry);
  return entry;
}

function namespacePattern(entry: string): string {
  if (entry === '*' || /^[^.\s]+\..+$/.test(entry)) return entry;
  throw new KalendsError('INVALID_ARGUMENT', `"${entry}" names no collection.`, {
    hint: 'Write database.collection, such as shop.orders or shop.*.',
  });
}

/** Every setting but the limits. Flags, variables, `createServer` and docs/operations/running.md follow this table. */
export const SETTINGS = {
  host: {
    schema: values.address,
    takes: 'address',
    default: '127.0.0.1',
    description: 'The address to listen on. Beyond loopback it needs a key.',
  },
  port: {
    schema: values.port,
    takes: 'number',
    default: '4000',
    description: 'The port to listen on. 0 picks a free one.',
  },
  mongodbUri: {
    schema: values.mongodbUri,
    isSecret: true,
    variable: 'MONGODB_URI',
    description: 'A replica set to use in the place of the embedded MongoDB.',
  },
  mongodbTimeout: {
    schema: values.mongodbTimeout,
    takes: 'time',
    default: '15s',
    description: 'How long requests wait for a MongoDB that has no working primary.',
  },
  data: {
    schema: values.text('Name a folder.'),
    takes: 'folder',
    default: '.kalends',
    description: "The embedded MongoDB's folder.",
  },
  mongod: {
    schema: values.text('Name a program.'),
    takes: 'path',
    description: 'The mongod to embed. If it does not work, no other is tried.',
  },
  mongodSource: {
    schema: values.oneOf(['official', 'conda']),
    takes: 'source',
    description: 'The only source to download mongod from: official or conda.',
  },
  cacheSize: {
    schema: values.cacheSize,
    takes: 'size',
    default: '256mb',
    description: 'How much of the segments the server keeps in memory.',
  },
  apiKey: {
    schema: values.secretText,
    isSecret: true,
    description: 'The secret of a first admin key.',
  },
  allowUnauthenticated: {
    schema: values.boolean,
    default: 'false',
    description: 'Serves beyond loopback even when there is no key.',
  },
  allowedHosts: {
    schema: values.listOf(hostPattern),
    takes: 'list',
    description: 'The names that a Host header may hold, beside localhost.',
  },
  allowedOrigins: {
    schema: values.listOf(originPattern),
    takes: 'list',
    description: 'The sites whose pages may call the server, beside localhost.',
  },
  reindexAllow: {
    schema: values.listOf(reindexPattern),
    takes: 'list',
    description: 'The host:port patterns that a reindex may read from.',
  },
  encryptionKey: {
    schema: values.secretText,
    isSecret: true,
    description: "Encrypts a remote reindex's credentials. By default MongoDB's password does.",
  },
  follow: {
    schema: values.listOf(oneNamespace),
    takes: 'list',
    description: 'The collections to keep an index of, as database.collection.',
  },
  followUri: {
    schema: values.mongodbUri,
    isSecret: true,
    description: "The MongoDB whose collections are followed. By default Kalends's own.",
  },
  followAllow: {
    schema: values.listOf(namespacePattern),
    takes: 'list',
    description: 'The database.collection patterns that the API may follow.',
  },
  autoCreateIndex: {
    schema: values.boolean,
    description: 'Whether a write creates a missing index. The choice is stored.',
  },
  logLevel: {
    schema: values.oneOf(LOG_LEVELS),
    takes: 'level',
    default: 'info',
    description: 'The least that is logged: debug, info, warn, error, fatal or silent.',
  },
  logFormat: {
    schema: values.oneOf(LOG_FORMATS),
    takes: 'format',
    default: 'auto',
    description: 'json, text, or auto for text at a terminal and json elsewhere.',
  },
  slowQueryThreshold: {
    schema: values.durationOrOff,
    takes: 'time',
    default: '1s',
    description: 'A search that takes this long is logged. With off, none is.',
  },
  keepAliveTimeout: {
    schema: values.keepAliveTimeout,
    takes: 'time',
    // Longer than the idle time of common clients and proxies, so that they close a connection before we do.
    default: '75s',
    description: "How long an idle connection stays open. Make it longer than your balancer's.",
  },
  drainDelay: {
    schema: values.duration,
    takes: 'time',
    default: '0s',
    description: 'How long a stopping server goes on serving while its health check fails.',
  },
  drainTimeout: {
    schema: values.duration,
    takes: 'time',
    default: '30s',
    description: 'How long it then waits for the requests under way.',
  },
} as const satisfies Record<Exclude<keyof ServerOptions, 'limits' | 'logStream'>, Setting>;

export type SettingName = keyof typeof SETTINGS;

/** A setting or a limit, with all its names. */
export interface NamedSetting extends Setting {
  readonly name: string;
  readonly flag: string;
  readonly variable: string;
}

function named(name: string, setting: Setting): NamedSetting {
  const flag = flagOf(name);
  const { variable = `KALENDS_${flag.slice('--'.length).replaceAll('-', '_').toUpperCase()}` } = setting;
  return { ...setting, name, flag, variable };
}

function limitSetting(name: LimitName): Setting {
  const { unit, description, default: standard } = LIMITS[name];
  return {
    schema: values.limit(name),
    takes: { count: 'number', bytes: 'size', milliseconds: 'time' }[unit],
    default: printLimit(name, standard),
    description,
  };
}

export const GENERAL_SETTINGS = Object.entries(SETTINGS).map(([name, setting]) => named(name, setting));
export const LIMIT_SETTINGS = LIMIT_NAMES.map((name) => named(name, limitSetting(name)));
