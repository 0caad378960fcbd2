import type { Awaitable } from '../contracts/batch.ts';

/**
 * Rows that are still a database's text: a line a row, tabs between cells, `\N` for null, and backslash escapes.
 * A run without steps hands them to a sink that can rewrite them as they are, which halves the time of an export.
 * It is a shortcut between built-in adapters, and no part of the public contracts.
 */
export interface TextBlock {
  readonly count: number;
  /** UTF-8. */
  readonly bytes: Buffer;
  /** For each column, what makes a cell's value; nothing where `toText` of that value is the cell itself. */
  readonly decoders: readonly (((cell: string) => unknown) | undefined)[];
}

/** On a reader's batch, whose `rows` are then made only if they are asked for. */
export interface BlockBatch {
  readonly block?: TextBlock;
}

/** On a sink that can refuse none of the rows of its shape. They all count as inserted. */
export interface BlockSink {
  saveBlock?(block: TextBlock): Awaitable<void>;
}

const UNESCAPED: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** The text of a block's cell that has a backslash in it. */
export function unescapeCell(cell: string): string | null {
  return cell === '\\N' ? null : cell.replace(/\\(.)/g, (_, one: string) => UNESCAPED[one] ?? one);
}
