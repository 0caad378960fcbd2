import { type Change, pack, type Row } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import { bisectWrites } from '@rowpipe/databases/contracts';
import { andInView, columnNames, insertAll, isAmong, rowDecoder, type SqlColumn } from '@rowpipe/databases/sql';
import type { Restored } from '../../table/index.ts';
import type { TableJob } from '../table-job.ts';
import { copyRows, NUMBER } from './copy-rows.ts';
import type { Deletion } from './deletion.ts';
import { KeptRelations } from './kept-relations.ts';
import { KeyTable } from './key-table.ts';

const PAGE_ROWS = 5000;
/** What statements call the copy. */
const COPY = 'rowpipe_replaced';

/**
 * Keeps the stored versions of rejected rows under `overwrite`. That mode deletes before it knows its rejects, so
 * it first copies the rows to a temporary table, and puts the right ones back at the end.
 */
export class KeptRows {
  readonly #job: TableJob;
  readonly #key: readonly SqlColumn[];
  readonly #columns: readonly SqlColumn[];
  /** The copy, for a `from` clause. */
  #source = '';
  /** The numbers of the rows that were put back. */
  readonly #restored: number[] = [];
  readonly #rejected: KeyTable;
  #relations: KeptRelations | undefined;

  constructor(job: TableJob, key: readonly SqlColumn[]) {
    this.#job = job;
    this.#key = key;
    this.#columns = job.table.columns.filter(({ computed }) => !computed);
    this.#rejected = new KeyTable(job.session, { ...job.table, sql: COPY }, key);
  }

  /** The condition that the table has a row with a copied row's values in these columns. */
  #isTaken(columns: readonly SqlColumn[], inView = andInView(this.#job.table, 't')): string {
    const { session, table } = this.#job;
    const equal = columns.map((column) => {
      const name = session.dialect.quote(column.name);
      return isAmong(session.dialect, column, `t.${name}`, [() => `${COPY}.${name}`]);
    });
    return `exists (select 1 from ${table.sql} t where ${equal.join(' and ')}${inView})`;
  }

  /** Copies the rows that are about to be deleted. */
  async copy(deletion: Deletion): Promise<void> {
    this.#source = `${await copyRows(this.#job.session, this.#job.table, deletion.doomed([]))} ${COPY}`;
    this.#relations = await KeptRelations.open(this.#job, columnNames(this.#key), deletion);
  }

  keep(keys: readonly (Cell[] | undefined)[]): Promise<void> {
    return this.#rejected.add(keys);
  }

  /** Puts back the rejected rows' stored versions whose key no saved row has. `generated` are the ids that the source does not give. */
  async restore(generated: readonly SqlColumn[]): Promise<Restored> {
    await this.#rejected.load();
    const missing = `not (${this.#rejected.lacksRow()}) and not ${this.#isTaken(this.#key)}`;
    // SQLite hands out the ids of deleted rows again. A row whose id has gone that way gets a new one, as all others did.
    const idTaken = generated.map((column) => this.#isTaken([column], '')).join(' or ') || '1 = 0';
    const groups: [number[], readonly SqlColumn[]][] = [
      [await this.#numbers(`${missing} and not (${idTaken})`), this.#columns],
      [
        await this.#numbers(`${missing} and (${idTaken})`),
        this.#columns.filter((column) => !generated.includes(column)),
      ],
    ];
    let wanted = 0;
    for (const [numbers, columns] of groups) {
      wanted += numbers.length;
      while (numbers.length > 0) await this.#insert(numbers.splice(0, PAGE_ROWS), columns);
    }
    const kept = this.#restored.length;
    if (kept > 0) await this.#relations?.restore(await this.#restoredKeys());
    return { kept, violating: wanted - kept, keyUnknown: this.#rejected.hasUnknown };
  }

  async #numbers(condition: string): Promise<number[]> {
    const sql = `select ${NUMBER} from ${this.#source} where ${condition} order by 1`;
    return (await this.#job.session.connection.query(sql)).rows.map(([number]) => Number(number));
  }

  async #insert(numbers: readonly number[], columns: readonly SqlColumn[]): Promise<void> {
    const { session, table } = this.#job;
    const cleared = this.#relations?.cleared ?? [];
    const values = columns.map(({ name }) => (cleared.includes(name) ? 'null' : session.dialect.quote(name)));
    const rows = (part: number[]): string =>
      `select ${values.join(', ')} from ${this.#source} where ${NUMBER} in (${part}) order by ${NUMBER}`;
    const insert = async (part: number[]): Promise<void> => {
      const sql = session.dialect.insert(table, columns, rows(part));
      await insertAll(session, table, part.length, async () => (await session.connection.query(sql)).affected);
      this.#restored.push(...part);
    };
    await bisectWrites(session, numbers, insert, () => {});
  }

  async #restoredKeys(): Promise<Row[]> {
    const { dialect, connection } = this.#job.session;
    const sql = `select ${columnNames(this.#key).map(dialect.quote).join(', ')} from ${this.#source} where ${NUMBER} in (${this.#restored})`;
    return rowDecoder(dialect, this.#key)((await connection.query(sql)).rows);
  }

  /** A dry run's sample of deleted rows, without those that `restore` put back. */
  async stillDeleted(changes: readonly Change[]): Promise<Change[]> {
    if (changes.length === 0 || this.#restored.length === 0) return [...changes];
    const kept = new Set((await this.#restoredKeys()).map((key) => pack(key)));
    return changes.filter(({ key }) => !kept.has(pack(key)));
  }

  close(): Promise<void> {
    return this.#rejected.close();
  }
}
