import { type Cell, CoercionError } from '@rowpipe/databases/coercion';
import { type SqlColumn, stagingLimit } from '@rowpipe/databases/sql';
import type { Fields } from '../columns/fields.ts';
import type { CoercedRow, TableJob } from '../table-job.ts';
import { Backlog } from './backlog.ts';
import type { BlockLoader } from './block-loader.ts';
import type { BlockPart } from './block-part.ts';
import type { InsertWriter } from './insert-writer.ts';

const GROUP_BYTES = 2_000_000;
/** After this many groups in a row without a suspect, screening costs more than it saves. */
const CLEAN_GROUPS = 5;

interface Group {
  readonly parts: BlockPart[];
  /** The columns that the search looks at, and each record's cells in them. */
  readonly columns: readonly SqlColumn[];
  readonly cells: Cell[][];
  bytes: number;
}

/**
 * Keeps CSV on the bulk path while the server refuses some of its rows. It gathers a group of blocks, takes out the
 * suspects, loads the rest as text, and then has the server try each suspect.
 */
export class BlockScreen {
  readonly #job: TableJob;
  readonly #fields: Fields;
  readonly #loader: BlockLoader;
  readonly #inserter: InsertWriter;
  /** The group before, which the server works on while this one fills. */
  readonly #backlog: Backlog;
  #group: Group | undefined;
  #clean = 0;

  constructor(job: TableJob, fields: Fields, loader: BlockLoader, inserter: InsertWriter) {
    this.#job = job;
    this.#fields = fields;
    this.#loader = loader;
    this.#inserter = inserter;
    this.#backlog = Backlog.ofLoader(job.session, 1);
  }

  /** Whether a block of this many records should be screened. */
  wants(count: number): boolean {
    const likely = this.#inserter.suspects.expected && (this.#clean < CLEAN_GROUPS || this.#loader.refused > 0);
    return likely && this.#inserter.mayOvertake(Number.POSITIVE_INFINITY) && count <= this.#mostRows;
  }

  get #mostRows(): number {
    return stagingLimit(this.#job.session, this.#inserter.suspects.needed(this.#fields.columns).length);
  }

  async write(part: BlockPart): Promise<void> {
    const { cells = [], bytes = 0 } = this.#group ?? {};
    if (cells.length + part.count > this.#mostRows || bytes >= GROUP_BYTES) await this.#start();
    const { list, columns } = this.#fields;
    this.#group ??= { parts: [], columns: this.#inserter.suspects.needed(columns), cells: [], bytes: 0 };
    const group = this.#group;
    const positions = group.columns.map((column) => columns.indexOf(column));
    for (const record of part.cells(positions) as Cell[][]) {
      for (let at = 0; at < record.length; at++) {
        const cell = record[at] === null ? null : list[positions[at]].coerce(record[at]);
        record[at] = cell instanceof CoercionError ? null : cell;
      }
      group.cells.push(record);
    }
    group.parts.push(part);
    group.bytes += part.block.text.length;
  }

  async flush(): Promise<void> {
    await this.#start();
    await this.#backlog.done();
  }

  reset(): void {
    this.#group = undefined;
    this.#backlog.clear();
  }

  /** Returns once the server has the text: the next group fills while it is loaded, and delays no round trip before. */
  async #start(): Promise<void> {
    const group = this.#group;
    this.#group = undefined;
    if (!group) return;
    await this.#backlog.done();
    const found = await this.#inserter.suspects.search(group.cells.splice(0), group.columns);
    this.#clean = found.length > 0 ? 0 : this.#clean + 1;
    const suspects: CoercedRow[] = [];
    let start = 0;
    for (const part of group.parts.splice(0)) {
      const end = start + part.count;
      const places = found.filter((index) => index >= start && index < end).map((index) => index - start);
      for (const row of this.#loader.coerced(part.takeOut(places))) suspects.push(row);
      await this.#loader.write(part);
      start = end;
    }
    await this.#backlog.add(async () => {
      await this.#loader.flush();
      await this.#inserter.writeSuspects(suspects, this.#fields.columns);
    });
  }
}
