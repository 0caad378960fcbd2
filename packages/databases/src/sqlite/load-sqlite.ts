import { accessSync } from 'node:fs';
import { importInstalled, RowpipeError } from '@rowpipe/core';
import { type DatabaseSync, isExact, nodeSqliteHandle } from './node-sqlite-handle.ts';
import type { Handle } from './sqlite-handle.ts';

interface OpenOptions {
  /** How long a busy file is waited for, in milliseconds. */
  readonly timeout: number;
  readonly readonly: boolean;
  readonly fileMustExist: boolean;
}

type Open = (path: string, options: OpenOptions) => Handle;
type BetterSqlite3 = typeof import('better-sqlite3');

/** The package loads its compiled part with the first database, so only opening one shows that it works. */
function openerOf(Sqlite: BetterSqlite3): Open {
  new Sqlite(':memory:').close();
  return (path, options) => new Sqlite(path, options) as Handle;
}

async function betterSqlite3(): Promise<Open> {
  try {
    return openerOf((await import('better-sqlite3')).default);
  } catch {
    // A copy inside a bundle cannot find its compiled part, but one that is installed beside the bundle can.
    return openerOf((await importInstalled<{ default: BetterSqlite3 }>('better-sqlite3')).default);
  }
}

function nodeSqlite(): Open | undefined {
  const builtIn = process.getBuiltinModule('node:sqlite');
  if (!builtIn) return undefined;
  const { DatabaseSync } = builtIn as { DatabaseSync: new (path: string, options?: object) => DatabaseSync };
  const trial = new DatabaseSync(':memory:');
  const exact = isExact(trial);
  trial.close();
  if (!exact) return undefined;
  return (path, { timeout, readonly, fileMustExist }) => {
    if (fileMustExist && path !== ':memory:') accessSync(path);
    return nodeSqliteHandle(new DatabaseSync(path, { timeout, readOnly: readonly }), readonly);
  };
}

function noDriver(cause: unknown): RowpipeError {
  const missing = String(Object(cause).code).endsWith('MODULE_NOT_FOUND');
  const [state, command] = missing
    ? ['installed', 'npm install better-sqlite3']
    : ['built', 'npm rebuild better-sqlite3 (with pnpm: pnpm approve-builds)'];
  const hint = `Use the current LTS of Node, which has SQLite built in, or run: ${command}`;
  return new RowpipeError('MISSING_DEPENDENCY', `SQLite needs better-sqlite3, which is not ${state}`, { hint, cause });
}

let opener: Open | undefined;

/** Gives the means to open a file: better-sqlite3 where it works, and otherwise `node:sqlite`. */
export async function loadSqlite(): Promise<Open> {
  opener ??= await betterSqlite3().catch((cause) => nodeSqlite() ?? Promise.reject<Open>(noDriver(cause)));
  return opener;
}
