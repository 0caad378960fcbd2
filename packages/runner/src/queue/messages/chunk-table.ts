import { RowpipeError, retrying } from '@rowpipe/core';
import { type Database, type Session, type Store, storeOf } from '@rowpipe/databases/contracts';
import { BY_ID, ensureTables, findOne, LONG_TEXT, type OwnTable } from '@rowpipe/databases/own-tables';
import { isLostRace, storedText, storedValue } from '../../resume/index.ts';
import type { ChunkResult } from './chunk-format.ts';

const NAME = /^rowpipe_queue_([0-9a-f]{16})$/;
/** The row that says when the import was last seen alive. */
const RUN_ROW = 'run';
const BARRED = 'barred';
const PAGE_CHARACTERS = 256 * 1024;
const ABANDONED_MS = 60 * 60 * 1000;
const BAR_ATTEMPTS = 60;

/**
 * One run's table in the target. A chunk commits together with the row that has its number, so the primary key lets
 * it take effect only once; and a row that the import puts there first keeps it from ever doing so.
 */
export class ChunkTable {
  readonly #store: Store;
  readonly #table: OwnTable;

  constructor(database: Database, run: string) {
    this.#table = { name: `rowpipe_queue_${run}`, columns: { content: LONG_TEXT } };
    this.#store = storeOf(database, 'queue');
  }

  /** Drops the tables of imports that died. */
  static async dropAbandoned(database: Database): Promise<void> {
    const store = storeOf(database, 'queue');
    for (const name of await store.withSession((session) => session.tableNames())) {
      const run = NAME.exec(name)?.[1];
      if (run === undefined) continue;
      const table = new ChunkTable(database, run);
      const row = await store.withSession((session) => findOne(session, table.#table, RUN_ROW));
      if (row && Date.now() - Number(row.content) > ABANDONED_MS) await table.drop();
    }
  }

  async create(): Promise<void> {
    await ensureTables(this.#store, [this.#table]);
    await this.#store.withSession((session) => this.#insert(session, RUN_ROW, String(Date.now())));
  }

  async showLife(): Promise<void> {
    const row = { _id: RUN_ROW, content: String(Date.now()) };
    await this.#store.withSession((session) => session.update(this.#table.name, BY_ID, [row]));
  }

  drop(): Promise<void> {
    return this.#store.dropTable(this.#table.name);
  }

  #insert(session: Session, id: string, content: string): Promise<unknown> {
    return session.insert(this.#table.name, [{ _id: id, content }]);
  }

  /** `unknown`: this database has no such run. */
  stateOf(chunk: number): Promise<'open' | 'closed' | 'unknown'> {
    return this.#store.withSession(async (session) => {
      const { name } = this.#table;
      if (!(await session.describe(name))) return 'unknown';
      const [run, own] = await session.find(name, BY_ID, [[RUN_ROW], [String(chunk)]], { columns: BY_ID });
      return run.length === 0 ? 'unknown' : own.length === 0 ? 'open' : 'closed';
    });
  }

  /** Call it in the chunk's own transaction. Throws if the chunk is closed. */
  async record(session: Session, chunk: number, result: ChunkResult): Promise<void> {
    // Writing to a collection that was dropped would bring it back.
    if (!session.capabilities.declaresTables && !(await findOne(session, this.#table, RUN_ROW))) {
      throw new RowpipeError('CANCELLED', 'the run has ended');
    }
    const text = storedText(result);
    const pages = Math.ceil(text.length / PAGE_CHARACTERS);
    const page = (at: number): string => text.slice(at * PAGE_CHARACTERS, (at + 1) * PAGE_CHARACTERS);
    await this.#insert(session, String(chunk), `${pages}${page(0)}`);
    for (let at = 1; at < pages; at++) await this.#insert(session, `${chunk}:${at}`, page(at));
  }

  /** Nothing unless the chunk is committed. */
  resultOf(chunk: number): Promise<ChunkResult | undefined> {
    return this.#store.withSession(async (session) => {
      const first = (await findOne(session, this.#table, String(chunk)))?.content as string | undefined;
      if (first === undefined || first === BARRED) return undefined;
      let text = first.slice(first.indexOf('{'));
      for (let at = 1; at < Number.parseInt(first, 10); at++) {
        text += (await findOne(session, this.#table, `${chunk}:${at}`))?.content;
      }
      return storedValue<ChunkResult>(text);
    });
  }

  /** Gives a chunk's result if it is committed. Otherwise it takes the chunk's row, so that the chunk can never commit. */
  bar(chunk: number): Promise<ChunkResult | undefined> {
    const attempt = async (): Promise<ChunkResult | undefined> => {
      try {
        await this.#store.withSession((session) => this.#insert(session, String(chunk), BARRED));
        return undefined;
      } catch (error) {
        const result = isLostRace(error) && (await this.resultOf(chunk));
        if (result) return result;
        throw error;
      }
    };
    return retrying(attempt, {
      delayAfter: (error, failures) => (isLostRace(error) && failures < BAR_ATTEMPTS ? failures * 20 : undefined),
    });
  }
}
