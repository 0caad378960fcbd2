import { RowpipeError, Spool } from '@rowpipe/core';
import { checkSize } from '@rowpipe/files/disks';
import { tooManyColumns } from '@rowpipe/readers/header';
import { damaged } from '../archive.ts';
import { BadCell, type Cell } from '../read-cell.ts';
import type { SheetRow } from '../sheet-rows.ts';
import type { Workbook } from '../workbook.ts';

export type Cells = (Cell | undefined)[];

export interface SheetLimits {
  readonly maxRecordSize: number;
  readonly maxColumns: number;
  readonly maxUnpackedSize: number;
}

/** A bad cell is stored as the arguments that make it. */
type StoredCell = Exclude<Cell, BadCell> | ConstructorParameters<typeof BadCell>;
/** Only the cells that have a value are stored, each after its column. */
type StoredRow = [line: number, repeat: number, calculated: boolean, columns: number[], cells: StoredCell[]];

/** No spreadsheet has more. */
const MOST_ROWS = 2 ** 24;
const ROWS_AT_ONCE = 1000;

/** One sheet of a `SheetStore`. */
export interface StoredSheet {
  name: string;
  hidden: boolean;
  /** Leaves it out of the workbook. */
  dropped?: boolean;
  /** The positions of its pages in the spool. */
  readonly pages: number[];
}

/**
 * Keeps rows in a temporary file, for formats that have all their sheets in one stream. The stream is then parsed
 * once, in flat memory, though choosing a sheet looks at each of them.
 */
export class SheetStore {
  readonly source: string;
  readonly limits: SheetLimits;
  readonly #spool = new Spool<StoredRow[]>();
  readonly #sheets: StoredSheet[] = [];
  readonly #waiting = new Map<StoredSheet, StoredRow[]>();
  #size = 0;

  constructor(source: string, limits: SheetLimits) {
    this.source = source;
    this.limits = limits;
  }

  addSheet(name: string, hidden = false): StoredSheet {
    const sheet = { name, hidden, pages: [] };
    this.#sheets.push(sheet);
    return sheet;
  }

  /** Puts a cell in its column, which may not be past the limit. */
  put(cells: Cells, column: number, cell: Cell, line: number): void {
    if (column >= this.limits.maxColumns) throw tooManyColumns(this.limits.maxColumns, this.source, line);
    cells[column] = cell;
  }

  /** Adds a row, which stands for `repeat` equal ones. */
  addRow(sheet: StoredSheet, line: number, given: Cells, repeat = 1, calculated = false): void {
    if (given.length === 0) return;
    if (line + repeat - 1 > MOST_ROWS) {
      throw new RowpipeError('LIMIT_EXCEEDED', `a sheet has more than ${MOST_ROWS} rows`, { source: this.source });
    }
    const columns: number[] = [];
    const cells: StoredCell[] = [];
    let size = given.length;
    given.forEach((cell, column) => {
      if (cell === undefined) return;
      columns.push(column);
      cells.push(cell instanceof BadCell ? [cell.text, cell.reason, cell.reasonCode] : cell);
      if (typeof cell === 'string') size += cell.length;
    });
    // A few bytes can ask for a cell to be repeated a billion times.
    this.#size += size * repeat;
    checkSize(this.source, 'the cells come to at least', this.#size, this.limits.maxUnpackedSize);
    const rows = this.#waiting.get(sheet) ?? [];
    this.#waiting.set(sheet, rows);
    rows.push([line, repeat, calculated, columns, cells]);
  }

  /** Writes the rows that were added. Call it after each piece of the input. */
  async flush(): Promise<void> {
    for (const [sheet, rows] of this.#waiting) {
      sheet.pages.push(this.#spool.length);
      await this.#spool.add(rows);
    }
    this.#waiting.clear();
  }

  get isEmpty(): boolean {
    return this.#sheets.every(({ dropped }) => dropped);
  }

  async workbook(): Promise<Workbook> {
    await this.flush();
    if (this.isEmpty) throw damaged(this.source, 'it has no sheet with cells');
    const kept = this.#sheets.filter(({ dropped }) => !dropped);
    return {
      name: this.source,
      sheets: kept.map(({ name, hidden }, index) => ({ name, hidden, path: String(index) })),
      exact: false,
      uncalculated: false,
      rows: ({ path }, onProgress) => this.#rows(kept[Number(path)], onProgress),
    };
  }

  async *#rows({ pages }: StoredSheet, onProgress?: (done: number, total: number) => void): AsyncGenerator<SheetRow[]> {
    for (const [index, page] of pages.entries()) {
      const rows: SheetRow[] = [];
      for await (const stored of this.#spool.items(page, page + 1)) {
        for (const [line, repeat, calculated, columns, values] of stored) {
          const cells: Cells = [];
          for (const [at, cell] of values.entries())
            cells[columns[at]] = Array.isArray(cell) ? new BadCell(...cell) : cell;
          const bad = values.some(Array.isArray);
          for (let copy = 0; copy < repeat; copy++) {
            const row = { line: line + copy, cells: copy === 0 ? cells : cells.slice(), bad, calculated };
            if (rows.push(row) === ROWS_AT_ONCE) yield rows.splice(0);
          }
        }
      }
      onProgress?.(index + 1, pages.length);
      yield rows;
    }
  }

  close(): Promise<void> {
    return this.#spool.close();
  }
}
