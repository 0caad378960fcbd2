// Between a reader and a sink that speak the same text, and with no step in between, rows need not be made at all,
// which halves the time. These are shortcuts between built-in adapters, and no part of the public contracts.
import type { Awaitable, Batch } from '../contracts/batch.ts';
import type { ReadBatch } from '../contracts/reader.ts';
import type { Saved } from '../contracts/saver.ts';

/** Rows as a database gives them: a line a row, tabs between cells, `\N` for null, and backslash escapes. */
export interface TextBlock {
  readonly count: number;
  /** UTF-8. */
  readonly bytes: Buffer;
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

/** Whole CSV records, with `"` as their quote, of which every cell keeps its rule. */
export interface CsvBlock {
  readonly count: number;
  readonly text: string;
  readonly delimiter: string;
  readonly lineEnd: string;
  readonly rules: readonly CellRule[];
}

/** On a reader's batch, whose `rows` are then made only if they are asked for. */
export interface BlockBatch {
  readonly block?: TextBlock;
  readonly csv?: CsvBlock;
}

/** On a reader's context. */
export interface BlockContext {
  /** What the run's sink takes at the moment, a rule for each column of the shape. */
  cellRules?(): readonly CellRule[] | undefined;
}

export interface BlockSink {
  /** For a sink that can refuse none of the rows of its shape. They all count as inserted. */
  saveBlock?(block: TextBlock): Awaitable<void>;
  /** The same list for as long as it holds. */
  cellRules?(): readonly CellRule[] | undefined;
  /** Like `save`. `rows` makes the batch after all. */
  saveCsv?(block: CsvBlock, rows: () => Batch): Awaitable<Saved>;
}

export type MaybeBlock = ReadBatch<unknown> & BlockBatch;

const UNESCAPED: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** The text of a block's cell that has a backslash in it. */
export function unescapeCell(cell: string): string | null {
  return cell === '\\N' ? null : cell.replace(/\\(.)/g, (_, one: string) => UNESCAPED[one] ?? one);
}
