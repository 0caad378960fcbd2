import type { Batch, CellRule, CsvBlock } from '@rowpipe/core';
import { loadable, type SqlColumn } from '@rowpipe/stores/sql';
import type { Fields } from './fields.ts';
import { type Destination, Segment } from './segment.ts';
import type { Speller } from './speller.ts';

/** Text costs the garbage collector little, so these segments can be large. */
const SEGMENT_BYTES = 4_000_000;

/**
 * Streams CSV that needs no change straight into the bulk loader. It gives the reader a rule for each column, and
 * the reader sends as rows whatever breaks one. Once the server refuses a segment, all the rest goes as rows.
 */
export class BlockWriter {
  rules: readonly CellRule[] | undefined;
  readonly #to: Destination;
  readonly #fields: Fields;
  /** Saves rows the ordinary way. */
  readonly #saveRows: (batch: Batch) => Promise<void>;
  /** Null costs one loader time, so it is allowed only in the columns that have had it. */
  readonly #hadNull = new Set<string>();
  #refused = false;
  #open: { segment: Segment; first: CsvBlock; batches: (() => Batch)[]; bytes: number } | undefined;

  constructor(to: Destination, fields: Fields, saveRows: (batch: Batch) => Promise<void>) {
    this.#to = to;
    this.#fields = fields;
    this.#saveRows = saveRows;
  }

  /** Renews the rules after a batch that went as rows. */
  learn({ rows }: Batch, speller: Speller, key: readonly SqlColumn[]): void {
    const { session, table, context } = this.#to.job;
    const { list, columns } = this.#fields;
    const whole = context.shape.columns?.length === list.length && loadable(session, table, columns, []);
    const rules = list.map(({ name, column, whenNull }) => {
      if (!this.#hadNull.has(name) && rows.some((row) => row[name] === null)) this.#hadNull.add(name);
      const standard = speller.standardOf(name);
      const cells = standard && session.dialect.plainCells?.(column, standard === 'all');
      return cells && { ...cells, nullable: whenNull === null && !key.includes(column) && this.#hadNull.has(name) };
    });
    if (this.#refused || !whole || !rules.every((rule) => rule !== undefined)) this.rules = undefined;
    else if (JSON.stringify(rules) !== JSON.stringify(this.rules)) this.rules = rules;
  }

  async write(block: CsvBlock, rows: () => Batch): Promise<void> {
    const { first, segment } = this.#open ?? {};
    const alike =
      first?.rules === block.rules && first.delimiter === block.delimiter && first.lineEnd === block.lineEnd;
    if (!alike || segment?.idled) await this.flush();
    if (this.#to.outcomes.stopped) return;
    if (block.rules !== this.rules) return this.#saveRows(rows());
    this.#open ??= {
      segment: await Segment.open(this.#to, this.#fields.columns, block),
      first: block,
      batches: [],
      bytes: 0,
    };
    this.#open.batches.push(rows);
    this.#open.bytes += block.text.length;
    await this.#open.segment.write(block.text, block.count);
    if (this.#open.bytes >= SEGMENT_BYTES || this.#to.job.session.driver.shared) await this.flush();
  }

  async flush(): Promise<void> {
    const open = this.#open;
    if (!open) return;
    this.#open = undefined;
    if (!(await open.segment.end())) return;
    this.#refused = true;
    this.rules = undefined;
    for (const rows of open.batches) await this.#saveRows(rows());
  }

  reset(): void {
    this.#open?.segment.forget();
    this.#open = undefined;
  }
}
