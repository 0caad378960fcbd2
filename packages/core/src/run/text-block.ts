// Between a reader and a sink that speak the same text, and with no step in between, rows need not be made at all,
// which halves the time. These are shortcuts between built-in adapters, and no part of the public contracts.
import type { Awaitable, Batch } from '../contracts/batch.ts';
import type { ReadBatch, ReadContext, Reader } from '../contracts/reader.ts';
import type { Saved } from '../contracts/saver.ts';

/** Rows as a database gives them: a line a row, tabs between cells, `\N` for null, and backslash escapes. */
export interface TextBlock {
  readonly count: number;
  /** UTF-8, each of whole rows. */
  readonly pieces: readonly Buffer[];
  /** For each column, what makes a cell's value; nothing where `toText` of that value is the cell itself. */
  readonly decoders: readonly (((cell: string) => unknown) | undefined)[];
}

/** The cells of one column that a sink takes as they stand in a file. */
export interface CellRule {
  /** A regular expression's source, or for text its greatest length. */
  readonly takes: string | number;
  readonly nullable: boolean;
  /** Empty text, which is not null. */
  readonly empty: boolean;
}

export const ANY_CELL: CellRule = { takes: Number.POSITIVE_INFINITY, nullable: true, empty: true };

/** Whole and well-formed CSV records, with `"` as their quote. Every cell keeps its rule, except in the odd ones. */
export interface CsvBlock {
  readonly count: number;
  readonly text: string;
  /** For each record, the place after its line end. */
  readonly ends: readonly number[];
  /** The indexes of the records that break a rule, in order. */
  readonly odd: readonly number[];
  readonly delimiter: string;
  readonly lineEnd: string;
  readonly rules: readonly CellRule[];
}

/** On a reader's batch. */
export interface BlockBatch {
  /** In place of `rows`, so only where the context `takesBlocks`. */
  readonly block?: TextBlock;
  /** With this, `rows` are made only if they are asked for. */
  readonly csv?: CsvBlock;
  /** Makes only some rows of `csv`, by their indexes in order. */
  pick?(indexes: readonly number[]): ReadBatch;
}

/** What a run tells a reader that knows of blocks. */
export interface BlockContext {
  /** What the run's sink takes at the moment, a rule for each column of the shape. */
  cellRules?(): readonly CellRule[] | undefined;
  /** Whether the run's sink takes a `TextBlock`. Once true, it stays so. */
  takesBlocks?(): boolean;
}

/** Makes the rows of a block after all: those with these indexes, in order, or else all. */
export type Unpack = (indexes?: readonly number[]) => Batch;

export interface BlockSink {
  /** For a sink that can refuse none of the rows of its shape. They all count as inserted. */
  saveBlock?(block: TextBlock): Awaitable<void>;
  /** The same list for as long as it holds. */
  cellRules?(): readonly CellRule[] | undefined;
  /** Like `save`. */
  saveCsv?(block: CsvBlock, rows: Unpack): Awaitable<Saved>;
}

export type MaybeBlock = ReadBatch<unknown> & BlockBatch;

type ReadWithBlocks<T> = (context: ReadContext, blocks: BlockContext) => AsyncIterable<ReadBatch<T>>;

/** By function, so that whoever wraps a built-in reader's `read` or sink's `save` is shown every row. */
const aware = new WeakSet<object>();

/** A reader that may yield blocks, or that hands on another's batches untouched. */
export function blockReader<T>(read: ReadWithBlocks<T>): Reader<T> {
  const reader = { read: (context: ReadContext, blocks: BlockContext = {}) => read(context, blocks) };
  aware.add(reader.read);
  return reader;
}

export function readWithBlocks<T>(
  reader: Reader<T>,
  context: ReadContext,
  blocks: BlockContext,
): AsyncIterable<ReadBatch<T>> {
  return aware.has(reader.read) ? (reader.read as ReadWithBlocks<T>)(context, blocks) : reader.read(context);
}

/** Lets blocks pass by a sink's `save`, for as long as it has this one. */
export function blockSink<T extends { save: object }>(sink: T): T {
  aware.add(sink.save);
  return sink;
}

export const isBlockSink = (sink: { save: object }): boolean => aware.has(sink.save);

/** Where in a block's text some of its records are, by their indexes in order. Neighbours share a span. */
export function spansOf({ ends }: CsvBlock, indexes: readonly number[]): [start: number, end: number][] {
  const spans: [number, number][] = [];
  let last: [number, number] | undefined;
  for (const index of indexes) {
    const start = index === 0 ? 0 : ends[index - 1];
    if (last?.[1] !== start) {
      last = [start, start];
      spans.push(last);
    }
    last[1] = ends[index];
  }
  return spans;
}

const UNESCAPED: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** The text of a block's cell that has a backslash in it. */
export function unescapeCell(cell: string): string | null {
  return cell === '\\N' ? null : cell.replace(/\\(.)/g, (_, one: string) => UNESCAPED[one] ?? one);
}
