import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type Reject, type Row, RowpipeError, retrying, toRowpipeError } from '@rowpipe/core';
import { connect, withoutParameters } from '@rowpipe/databases/connect';
import {
  type Database,
  type Scope,
  type Session,
  type Store,
  scopeKey,
  storeOf,
  unscoped,
} from '@rowpipe/databases/contracts';
import { BY_ID, ensureTables, findOne, hasTable } from '@rowpipe/databases/own-tables';
import {
  hashOf,
  isLostRace,
  type PagePlace,
  readPages,
  removePages,
  storedText,
  storedValue,
} from '../resume/index.ts';
import { migrate, RUN_REJECTS, RUN_SCOPES, RUNS, raiseCounter, readCounter, upgradeProblem } from './history-schema.ts';
import { isAlive } from './process-mark.ts';
import { type StoredRun, upgradePart } from './recorded-run.ts';

export const OWN_FOLDER = '.rowpipe';

const KINDS = [['import'], ['export'], ['retry']];
const SQLITE_FILE = /^sqlite3?:(?:\/\/)?(?!:memory:$)(.+)$/is;
const BUSY_LIMIT_MS = 60_000;
const ID_ATTEMPTS = 100;

export const rejectsPlace = (id: number, part: number): PagePlace => ({ table: RUN_REJECTS, owner: `${id}:${part}` });

/** Another process is writing the SQLite file, which keeps even readers out while it commits. */
function retryWhileBusy<T>(work: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + BUSY_LIMIT_MS;
  const isBusy = (error: unknown): boolean => String(Object(error).cause?.code).startsWith('SQLITE_BUSY');
  return retrying(work, { delayAfter: (error) => (isBusy(error) && Date.now() < deadline ? 50 : undefined) });
}

/** The history holds rejected rows, so rowpipe's own folder gets a `.gitignore`. */
function makeFolder(folder: string): void {
  const made = mkdirSync(folder, { recursive: true });
  if (made && basename(folder) === OWN_FOLDER) writeFileSync(join(folder, '.gitignore'), '*\n');
}

async function runOf(row: Row): Promise<StoredRun> {
  const stored = await storedValue<StoredRun>(row.state as string);
  const run = { ...stored, parts: stored.parts.map(upgradePart) };
  return run.status === 'running' && !isAlive(run.process, run.seenAt) ? { ...run, status: 'interrupted' } : run;
}

/** A history's tables. It connects on first use, and makes nothing until a run is added. */
export class HistoryStore {
  /** The file of an SQLite history. A run may have it locked, so a request to cancel is a separate file beside it. */
  readonly file: string | undefined;
  /** If it is set, only the runs of this scope are found. */
  readonly scope: Scope | undefined;
  readonly #target: string | Database;
  #connecting: Promise<Database> | undefined;
  #exists = false;

  /** Takes a URL, in which a relative SQLite path starts at `folder`, or a database, which it leaves open. */
  constructor(target: string | Database, folder = '.', scope?: Scope) {
    this.scope = scope;
    const url = typeof target === 'string' ? target : `${target.engine}:${storeOf(target, 'history').label}`;
    const path = SQLITE_FILE.exec(url)?.[1];
    this.file = path && resolve(typeof target === 'string' ? folder : '.', path);
    if (typeof target !== 'string') this.#target = unscoped(target);
    else this.#target = this.file ? `sqlite:${this.file}` : target;
  }

  async #open(create: boolean): Promise<Store | undefined> {
    if (this.file && !this.#connecting && !existsSync(withoutParameters(this.file))) {
      if (!create) return undefined;
      try {
        makeFolder(dirname(this.file));
      } catch (error) {
        throw toRowpipeError(error, 'WRITE_FAILED', {
          hint: "Set the project's history to another place, or to false.",
        });
      }
    }
    // A server keeps its store for long, so a failure to connect must not be kept.
    this.#connecting ??= connect(this.#target).catch((error) => {
      this.#connecting = undefined;
      throw error;
    });
    const store = storeOf(await this.#connecting, 'history');
    this.#exists ||= await retryWhileBusy(() => migrate(store, create));
    return this.#exists ? store : undefined;
  }

  /** Runs work in a transaction of its own. */
  readonly withSession = async <T>(work: (session: Session) => Promise<T>): Promise<T> => {
    const store = (await this.#open(true)) as Store;
    return retryWhileBusy(() => store.withSession(work));
  };

  async #find(column: string, keys: readonly (readonly string[])[], columns?: readonly string[]): Promise<Row[]> {
    if (!(await this.#open(false))) return [];
    return (await this.withSession((session) => session.find(RUNS.name, [column], keys, { columns }))).flat();
  }

  /** Stores a new run under the next id. */
  async add(start: Omit<StoredRun, 'id'>): Promise<StoredRun> {
    const scope = start.scope && (await hashOf(scopeKey(start.scope)));
    if (scope) await retryWhileBusy(async () => ensureTables((await this.#open(true)) as Store, [RUN_SCOPES]));
    let id = 0;
    const insert = async (session: Session): Promise<StoredRun> => {
      id = Math.max(id, await readCounter(session, 'last')) + 1;
      const run = { id, ...start };
      const row = { _id: String(id), kind: run.kind, family: String(run.retryOf ?? id), cancel: false };
      await session.insert(RUNS.name, [{ ...row, state: storedText(run) }]);
      if (scope) await session.insert(RUN_SCOPES.name, [{ _id: row._id, scope }]);
      await raiseCounter(session, 'last', id);
      return run;
    };
    return retrying(() => this.withSession(insert), {
      delayAfter: (error, failures) =>
        isLostRace(error) && failures < ID_ATTEMPTS ? failures * 10 * Math.random() : undefined,
    });
  }

  async update(session: Session, run: StoredRun): Promise<void> {
    await session.update(RUNS.name, BY_ID, [{ _id: String(run.id), state: storedText(run) }]);
  }

  /** Newest first. */
  async ids(scope = this.scope): Promise<number[]> {
    const rows = await (scope ? this.#idsIn(scope) : this.#find('kind', KINDS, BY_ID));
    return rows.map(({ _id }) => Number(_id)).sort((a, b) => b - a);
  }

  async #idsIn(scope: Scope): Promise<Row[]> {
    const store = await this.#open(false);
    if (!store || !(await retryWhileBusy(() => hasTable(store, RUN_SCOPES)))) return [];
    const keys = [[await hashOf(scopeKey(scope))]];
    return (await this.withSession((session) => session.find(RUN_SCOPES.name, ['scope'], keys))).flat();
  }

  async #runsOf(rows: readonly Row[]): Promise<StoredRun[]> {
    const runs = await Promise.all(rows.map(runOf));
    const wanted = this.scope && scopeKey(this.scope);
    return wanted ? runs.filter(({ scope }) => scope && scopeKey(scope) === wanted) : runs;
  }

  async runs(ids: readonly number[]): Promise<StoredRun[]> {
    const keys = ids.map((id) => [String(id)]);
    return this.#runsOf(await this.#find('_id', keys));
  }

  async run(id: number): Promise<StoredRun> {
    const [run] = await this.runs([id]);
    // The run may have ended normally between the read and the check for its process, so read it again.
    if (run) return run.status === 'interrupted' ? ((await this.runs([id]))[0] ?? run) : run;
    throw new RowpipeError('NOT_FOUND', `there is no run ${id}`, { hint: 'See: rowpipe runs' });
  }

  /** An import and its retries, oldest first. */
  async family(id: number): Promise<StoredRun[]> {
    return (await this.#runsOf(await this.#find('family', [[String(id)]]))).sort((a, b) => a.id - b.id);
  }

  async *rejects({ id, parts }: StoredRun, part: number): AsyncGenerator<Reject[]> {
    for await (const page of readPages(this.withSession, rejectsPlace(id, part), parts[part].rejectPages)) {
      yield page.map((reject) => ({ ...reject, problems: reject.problems.map(upgradeProblem) }));
    }
  }

  remove(runs: readonly StoredRun[]): Promise<void> {
    return this.withSession(async (session) => {
      for (const { id, parts, scope } of runs) {
        if (scope) await session.remove(RUN_SCOPES.name, BY_ID, [[String(id)]]);
        await session.remove(RUNS.name, BY_ID, [[String(id)]]);
        for (const [at, { rejectPages }] of parts.entries())
          await removePages(session, rejectsPlace(id, at), rejectPages);
      }
    });
  }

  #cancelFile(id: number): string {
    return `${this.file}-cancel-${id}`;
  }

  async askToCancel(id: number): Promise<void> {
    if (this.file) {
      if (existsSync(this.file)) writeFileSync(this.#cancelFile(id), '');
    } else if (await this.#open(false)) {
      await this.withSession((session) => session.update(RUNS.name, BY_ID, [{ _id: String(id), cancel: true }]));
    }
  }

  /** Whether somebody has asked for the run to stop. Any process that works for it can ask. */
  async isCancelled(id: number): Promise<boolean> {
    if (this.file) return existsSync(this.#cancelFile(id));
    return Boolean((await this.withSession((session) => findOne(session, RUNS, String(id))))?.cancel);
  }

  forgetCancel(id: number): void {
    if (this.file) rmSync(this.#cancelFile(id), { force: true });
  }

  async close(): Promise<void> {
    if (typeof this.#target === 'string') await (await this.#connecting?.catch(() => undefined))?.close();
  }
}
