import type { Batch, Row } from '../contracts/batch.ts';
import { isPlainObject, setField } from '../values/fields.ts';
import { generate, literalKey } from '../values/generate.ts';
import { pack, unpack } from '../values/pack.ts';
import { SpoolFile } from './spool.ts';
import { restoreBatch, type StoredBatch, storeBatch } from './stored-batch.ts';

/** In place of a text's length. */
const [NULL, OTHER] = [-1, -2];

/** Rows that all have the same fields. Their texts are joined, which is four times as quick as JSON in both ways. */
interface Grid {
  readonly names: readonly string[];
  /** The values that are neither text nor null. */
  readonly others: readonly unknown[];
}

/** What is written of a batch as JSON. A list that went into a grid is empty here. */
type Head = StoredBatch<unknown> & { readonly grids: readonly (Grid | null)[] };

/** Adds the cells of rows to `texts` and `lengths`, if the rows are all alike. */
function toGrid(rows: readonly unknown[], texts: string[], lengths: number[]): Grid | null {
  if (!isPlainObject(rows[0])) return null;
  const names = Object.keys(rows[0]);
  const others: unknown[] = [];
  const [textCount, lengthCount] = [texts.length, lengths.length];
  for (const row of rows) {
    let at = 0;
    let alike = isPlainObject(row);
    for (const name in row as Row) {
      alike &&= name === names[at++];
      const value = (row as Row)[name];
      if (typeof value === 'string') texts.push(value);
      else if (value !== null) others.push(value);
      lengths.push(typeof value === 'string' ? value.length : value === null ? NULL : OTHER);
    }
    if (alike && at === names.length) continue;
    texts.length = textCount;
    lengths.length = lengthCount;
    return null;
  }
  return { names, others };
}

type MakeRow = (next: () => unknown) => Row;

function rowMaker(names: readonly string[]): MakeRow {
  const plain: MakeRow = (next) => {
    const row: Row = {};
    for (const name of names) setField(row, name, next());
    return row;
  };
  return (
    generate<MakeRow>({}, `return (next) => ({ ${names.map((name) => `${literalKey(name)}: next()`)} });`) ?? plain
  );
}

function encode(batch: Batch<unknown>): Buffer {
  const stored = storeBatch(batch);
  const texts: string[] = [];
  const lengths: number[] = [];
  const grids = [stored.rows, stored.raws].map((rows) => toGrid(rows, texts, lengths));
  const head = Buffer.from(
    pack({ ...stored, rows: grids[0] ? [] : stored.rows, raws: grids[1] ? [] : stored.raws, grids }),
  );
  const text = texts.join('');
  // Unlike UTF-8, these two keep half of a character, and need no decoding.
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the range of Latin-1
  const wide = /[^\u0000-\u00ff]/.test(text);
  const numbers = new Int32Array(3 + lengths.length);
  numbers.set([lengths.length, head.length, Number(wide)]);
  numbers.set(lengths, 3);
  return Buffer.concat([Buffer.from(numbers.buffer), head, Buffer.from(text, wide ? 'utf16le' : 'latin1')]);
}

/** Batches kept in a temporary file, with their origins. */
export class BatchSpool<T> {
  readonly #file = new SpoolFile();
  readonly #makers = new Map<string, MakeRow>();

  get length(): number {
    return this.#file.length;
  }

  /** Appends a batch, and gives its size in bytes. Wait for one call before the next. */
  async add(batch: Batch<T>): Promise<number> {
    return this.#file.add(encode(batch));
  }

  async *batches(start = 0, end = this.length): AsyncGenerator<Batch<T>> {
    for await (const bytes of this.#file.items(start, end)) yield this.#decode(bytes) as Batch<T>;
  }

  #decode(bytes: Buffer): Batch<unknown> {
    const [cells, headBytes, wide] = new Int32Array(bytes.buffer, bytes.byteOffset, 3);
    const lengths = new Int32Array(bytes.buffer, bytes.byteOffset + 12, cells);
    const headStart = 12 + cells * 4;
    const head = unpack<Head>(bytes.toString('utf8', headStart, headStart + headBytes));
    const text = bytes.toString(wide ? 'utf16le' : 'latin1', headStart + headBytes);
    let cell = 0;
    let position = 0;
    const [rows, raws] = head.grids.map((grid) => {
      if (!grid) return undefined;
      let other = 0;
      const next = (): unknown => {
        const length = lengths[cell++];
        if (length < 0) return length === NULL ? null : grid.others[other++];
        position += length;
        return text.slice(position - length, position);
      };
      const make = this.#makerOf(grid.names);
      return head.records.map(() => make(next));
    });
    return restoreBatch({ ...head, rows: rows ?? head.rows, raws: raws ?? head.raws });
  }

  #makerOf(names: readonly string[]): MakeRow {
    const key = JSON.stringify(names);
    const make = this.#makers.get(key) ?? rowMaker(names);
    if (this.#makers.size > 16) this.#makers.clear();
    this.#makers.set(key, make);
    return make;
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}
