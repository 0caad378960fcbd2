import type { Batch, CellRule, CsvBlock, Unpack } from '@rowpipe/core';
import { loadable, type SqlColumn } from '@rowpipe/databases/sql';
import type { Fields } from '../columns/fields.ts';
import type { Speller } from '../columns/speller.ts';
import { Backlog } from './backlog.ts';
import { BlockLoader } from './block-loader.ts';
import { BlockPart } from './block-part.ts';
import { BlockScreen } from './block-screen.ts';
import type { CarefulWriter } from './bulk-writer.ts';
import { InsertWriter } from './insert-writer.ts';
import type { Destination } from './segment.ts';

/** After this many refused segments in a row, all the rest goes as rows. */
const MOST_REFUSED = 3;
/** How far reading may run ahead while the server ends a segment. A merge lasts long enough for more to be worth its memory. */
const BACKLOG_BLOCKS = { load: 24, merge: 60 };

/**
 * Takes CSV that needs no change straight to the bulk loader. It gives the reader a rule for each column. A record
 * that breaks one is rejected here if that is certain, and otherwise has its whole block go as rows.
 */
export class BlockWriter {
  readonly #to: Destination;
  readonly #fields: Fields;
  readonly #speller: Speller;
  readonly #loader: BlockLoader;
  readonly #backlog: Backlog;
  readonly #screen: BlockScreen | undefined;
  /** Null costs one loader time, so it is allowed only in the columns that have had it. */
  readonly #hadNull = new Set<string>();
  #rules: readonly CellRule[] | undefined;
  /** The last block went to the screen, which may still be using the loader. */
  #screening = false;

  constructor(to: Destination, fields: Fields, speller: Speller, careful: CarefulWriter) {
    this.#backlog = Backlog.ofLoader(to.job.session, BACKLOG_BLOCKS[to.merge ? 'merge' : 'load']);
    this.#to = to;
    this.#fields = fields;
    this.#speller = speller;
    this.#loader = new BlockLoader(to, fields, careful);
    if (careful instanceof InsertWriter) this.#screen = new BlockScreen(to.job, fields, this.#loader, careful);
  }

  get rules(): readonly CellRule[] | undefined {
    return this.#loader.refused < MOST_REFUSED ? this.#rules : undefined;
  }

  /** Renews the rules after a batch that went as rows. */
  learn({ rows }: Batch, key: readonly SqlColumn[]): void {
    const { session, table, context } = this.#to.job;
    const { list, columns } = this.#fields;
    const whole = context.shape.columns?.length === list.length && loadable(session, table, columns, []);
    const rules = list.map(({ name, column, whenNull }) => {
      if (!this.#hadNull.has(name) && rows.some((row) => row[name] === null)) this.#hadNull.add(name);
      const standard = this.#speller.standardOf(name);
      const cells = standard && session.dialect.plainCells?.(column, standard === 'all');
      return cells && { ...cells, nullable: whenNull === null && !key.includes(column) && this.#hadNull.has(name) };
    });
    if (!whole || !rules.every((rule) => rule !== undefined)) this.#rules = undefined;
    else if (JSON.stringify(rules) !== JSON.stringify(this.#rules)) this.#rules = rules;
  }

  /** What of a block can be loaded as text, once its odd records are rejected. Nothing if it must go as rows. */
  accept(block: CsvBlock, unpack: Unpack): BlockPart | undefined {
    const { outcomes } = this.#to;
    // Where a reject may end the run, the rows before it must be settled first.
    if (block.rules !== this.rules || (block.odd.length > 0 && Number.isFinite(outcomes.rejectsLeft))) return undefined;
    const part = new BlockPart(block, unpack);
    const { rows, origins } = part.takeOut(block.odd);
    if (!rows.every((row) => this.#speller.leavesAlone(row) && !this.#fields.coerce(row))) return undefined;
    for (const [at, row] of rows.entries()) outcomes.reject({ row, origin: origins[at] }, this.#fields.problemsOf(row));
    return part;
  }

  async write(part: BlockPart): Promise<void> {
    const screen = this.#screen?.wants(part.count) ? this.#screen : undefined;
    if (this.#screening !== (screen !== undefined)) await this.flush();
    this.#screening = screen !== undefined;
    await (screen ? screen.write(part) : this.#backlog.add(() => this.#loader.write(part)));
  }

  async flush(): Promise<void> {
    await this.#backlog.done();
    await this.#screen?.flush();
    await this.#loader.flush();
  }

  reset(): void {
    this.#backlog.clear();
    this.#screen?.reset();
    this.#loader.reset();
  }
}
