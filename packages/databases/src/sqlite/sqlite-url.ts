import { existsSync } from 'node:fs';
import { invalidOption } from '@rowpipe/core';

/** Parameters for another client's own pool and caches. */
const WITHOUT_EFFECT = ['connection_limit', 'pool_timeout', 'socket_timeout', 'cache'];

export interface SqliteAddress {
  readonly path: string;
  readonly readonly: boolean;
  readonly fileMustExist: boolean;
  readonly timestampFormat: string | undefined;
  /** The names of the parameters that were not understood. */
  readonly unknown: readonly string[];
}

/** What follows `sqlite:`, up to its parameters. A file whose name looks like parameters is still that file. */
export function withoutParameters(path: string): string {
  const start = path.search(/\?[\w-]+=/);
  return start < 0 || existsSync(path) ? path : path.slice(0, start);
}

/** Reads `sqlite:` and a path, with SQLite's own `mode`. */
export function addressOf(url: string): SqliteAddress {
  const whole = url.replace(/^sqlite3?:(\/\/)?/i, '');
  const path = withoutParameters(whole);
  const parameters = new URLSearchParams(whole.slice(path.length));
  const mode = parameters.get('mode') ?? 'rwc';
  if (!['ro', 'rw', 'rwc', 'memory'].includes(mode))
    throw invalidOption('connect', `the URL parameter mode cannot be "${mode}"`, 'Write ro, rw, rwc or memory.');
  const known = ['mode', 'timestampFormat', ...WITHOUT_EFFECT];
  return {
    path: mode === 'memory' || path === '' ? ':memory:' : path,
    readonly: mode === 'ro',
    fileMustExist: mode === 'ro' || mode === 'rw',
    timestampFormat: parameters.get('timestampFormat') ?? undefined,
    unknown: [...new Set(parameters.keys())].filter((name) => !known.includes(name)),
  };
}
