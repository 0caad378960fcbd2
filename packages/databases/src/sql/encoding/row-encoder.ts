import type { Cell } from '../../coercion/index.ts';
import type { SqlColumn } from '../table.ts';

/** Rows in the form that an engine's bulk loader reads. */
export interface EncodedRows {
  readonly columns: readonly SqlColumn[];
  readonly count: number;
  /** Only the engine that encoded them knows what this is. */
  readonly data: unknown;
}

/** Writes one column's cells. Each function gives false, and writes nothing, for what it declines. */
export interface ColumnEncoder {
  /**
   * Checks a row's value and writes it, in one pass. It takes only the ordinary forms of what the column's coercer
   * takes, and stores what `cell` would store of the coerced value.
   */
  readonly value?: (value: unknown) => boolean;
  /** Writes a cell that the column's coercer gave. It declines the few that the loader's format cannot carry. */
  readonly cell: (cell: NonNullable<Cell>) => boolean;
}

/** Collects rows for the bulk loader. A row is `startRow`, one write for each column in order, and `endRow`. */
export interface RowEncoder {
  readonly encoders: readonly ColumnEncoder[];
  /** Roughly how many bytes it holds. */
  readonly size: number;
  startRow(): void;
  writeNull(): void;
  endRow(): void;
  /** In place of `endRow`: forgets what was written since `startRow`. */
  dropRow(): void;
  /** Gives the rows so far, and starts anew. */
  take(): EncodedRows;
}

/** Encodes rows that are coerced already, an absent cell as null. Nothing if the format cannot carry them all. */
export function encodeCells(encoder: RowEncoder, rows: readonly (readonly Cell[])[]): EncodedRows | undefined {
  const { encoders } = encoder;
  for (const cells of rows) {
    encoder.startRow();
    for (let at = 0; at < encoders.length; at++) {
      const cell = cells[at];
      if (cell === null || cell === undefined) encoder.writeNull();
      else if (!encoders[at].cell(cell)) return undefined;
    }
    encoder.endRow();
  }
  return encoder.take();
}

/** The length up to which any text fits a text column, whatever its characters. */
export function safeLength({ type, maxBytes = Number.POSITIVE_INFINITY }: SqlColumn): number {
  return Math.min((type.kind === 'text' && type.length) || Number.POSITIVE_INFINITY, Math.floor(maxBytes / 3), 2 ** 24);
}
