import { mkdir } from 'node:fs/promises';
import { asSaver, type Reader, type Row, Run, type RunOptions, type Saver, type Shape, Spool } from '@rowpipe/core';
import { localPathOf, rejectsSaver } from '../copy/index.ts';
import type { FormatOptions, Formats } from '../formats/index.ts';
import { fileNameFor } from '../table-set/index.ts';

interface Kept {
  readonly pages: Spool<readonly Row[]>;
  shape: Shape;
}

/**
 * Keeps each table's rejects until the copy ends. A table can get more of them after its own run, when its foreign
 * keys are checked.
 */
export class TableRejects {
  readonly #target: NonNullable<RunOptions['rejects']> | string;
  readonly #formats: Formats;
  readonly #reading: FormatOptions | undefined;
  readonly #tables = new Map<string, Kept>();
  #written: Promise<void> | undefined;

  constructor(
    target: NonNullable<RunOptions['rejects']> | string,
    formats: Formats,
    reading: FormatOptions | undefined,
  ) {
    this.#reading = reading;
    this.#target = target;
    this.#formats = formats;
  }

  async add(table: string, rows: readonly Row[], shape: Shape): Promise<void> {
    if (rows.length === 0) return;
    const kept = this.#tables.get(table) ?? { pages: new Spool(), shape };
    this.#tables.set(table, kept);
    await kept.pages.add(rows);
  }

  async forget(table: string): Promise<void> {
    await this.#tables.get(table)?.pages.close();
    this.#tables.delete(table);
  }

  saverFor(table: string): Saver {
    return { open: ({ shape }) => ({ save: ({ rows }) => this.add(table, rows, shape) }) };
  }

  /** Only the first call writes. */
  write(): Promise<void> {
    this.#written ??= this.#write().finally(() =>
      Promise.all([...this.#tables.values()].map(({ pages }) => pages.close())),
    );
    return this.#written;
  }

  async #write(): Promise<void> {
    const target = this.#target;
    const tables = this.#tables;
    if (typeof target !== 'string') {
      const read = async function* (): ReturnType<Reader['read']> {
        for (const [_table, { pages }] of tables) {
          for await (const rows of pages.items()) yield { rows: rows.map((row) => ({ _table, ...row })) };
        }
      };
      return void (await save({ read }, asSaver(target)));
    }
    for (const [table, { pages, shape }] of tables) {
      const read: Reader['read'] = async function* ({ describe }) {
        describe(shape);
        for await (const rows of pages.items()) yield { rows };
      };
      await save(
        { read },
        await rejectsSaver(await this.#fileFor(target, table), this.#formats, undefined, undefined, this.#reading),
      );
    }
  }

  /** `rejects.csv` becomes `rejects.orders.csv`, and the folder `rejects` gets `orders.csv`. */
  async #fileFor(target: string, table: string): Promise<string> {
    const name = fileNameFor(table);
    if (this.#formats.nameFor(target)) return target.replace(/\.[^.]+(\.gz)?$/i, (extension) => `.${name}${extension}`);
    const folder = localPathOf(target);
    if (folder !== undefined) await mkdir(folder, { recursive: true });
    return `${target.replace(/\/$/, '')}/${name}.csv`;
  }
}

const save = (reader: Reader, saver: Saver): Promise<unknown> =>
  new Run({ reader, transformers: [], saver: saver as Saver<unknown>, options: {}, keepRejectFields: true }).execute();
