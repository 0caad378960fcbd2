import type { Batch, Origin, Row } from '../contracts/batch.ts';
import { isPlainObject, setField } from '../values/fields.ts';
import { generate, literalKey } from '../values/generate.ts';
import { packWithSources, unpack } from '../values/pack.ts';
import { SpoolFile } from './spool.ts';

/** In place of a text's length. */
const [NULL, OTHER] = [-1, -2];

/** Rows that all have the same fields. Their texts are joined, which is four times as quick as JSON in both ways. */
interface Grid {
  readonly names: readonly string[];
  /** The values that are neither text nor null. */
  readonly others: readonly unknown[];
}

/** What is written of a batch as JSON. Its texts and numbers follow as bytes. */
interface Head {
  /** The rows, and then the raw rows unless they are the same. */
  readonly lists: readonly (Grid | readonly unknown[])[];
  /** Each source with the index of its first row. */
  readonly sources: readonly (readonly [number, string | undefined])[];
}

/** Adds the cells of rows to `texts` and `lengths`, if the rows are all alike. */
function toGrid(rows: readonly unknown[], texts: string[], lengths: number[]): Grid | undefined {
  if (!isPlainObject(rows[0])) return undefined;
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
    return undefined;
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

function encode({ rows, origins }: Batch<unknown>): Buffer {
  const sources: [number, string | undefined][] = [];
  // A record and a line for each row, after four sizes. No line is 0.
  const numbers = new Float64Array(4 + rows.length * 2);
  let isRaw = true;
  for (let at = 0; at < rows.length; at++) {
    const { record, line, source, raw } = origins[at];
    if (at === 0 || source !== origins[at - 1].source) sources.push([at, source]);
    numbers[4 + at * 2] = record;
    numbers[5 + at * 2] = line ?? 0;
    isRaw &&= raw === rows[at];
  }
  const texts: string[] = [];
  const lengths: number[] = [];
  const lists = (isRaw ? [rows] : [rows, origins.map(({ raw }) => raw)]).map(
    (list) => toGrid(list, texts, lengths) ?? list,
  );
  const head = Buffer.from(packWithSources({ lists, sources } satisfies Head));
  const text = texts.join('');
  // Unlike UTF-8, Latin-1 and UTF-16 keep half of a character, and need no decoding.
  const wide = /[\u0100-\uffff]/.test(text);
  numbers.set([rows.length, lengths.length, head.length, Number(wide)]);
  const parts = [numbers, new Int32Array(lengths)].map(({ buffer }) => Buffer.from(buffer));
  return Buffer.concat([...parts, head, Buffer.from(text, wide ? 'utf16le' : 'latin1')]);
}

/** V8 would keep what is read from a list of floats as a float, and then box that field of every origin. */
const integer = (number: number): number => (number < 2 ** 30 ? number | 0 : number);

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
    const [count, cells, headBytes, wide] = new Float64Array(bytes.buffer, bytes.byteOffset, 4);
    const numbers = new Float64Array(bytes.buffer, bytes.byteOffset + 32, count * 2);
    const lengths = new Int32Array(bytes.buffer, numbers.byteOffset + numbers.byteLength, cells);
    const headStart = 32 + numbers.byteLength + lengths.byteLength;
    const head = unpack<Head>(bytes.toString('utf8', headStart, headStart + headBytes));
    const text = bytes.toString(wide ? 'utf16le' : 'latin1', headStart + headBytes);
    let cell = 0;
    let position = 0;
    const [rows, raws = rows] = head.lists.map((grid) => {
      if (!('names' in grid)) return grid;
      let other = 0;
      const next = (): unknown => {
        const length = lengths[cell++];
        if (length < 0) return length === NULL ? null : grid.others[other++];
        position += length;
        return text.slice(position - length, position);
      };
      const make = this.#makerOf(grid.names);
      const made: Row[] = [];
      while (made.length < count) made.push(make(next));
      return made;
    });
    const origins: Origin[] = [];
    for (const [index, [start, source]] of head.sources.entries()) {
      for (let at = start, end = head.sources[index + 1]?.[0] ?? count; at < end; at++) {
        origins.push({
          record: integer(numbers[at * 2]),
          line: integer(numbers[at * 2 + 1]) || undefined,
          source,
          raw: raws[at] as Row,
        });
      }
    }
    return { rows, origins };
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
