import { SHEET_ROWS } from '@rowpipe/text/layout';
import { damaged } from './archive.ts';
import type { Attributes, XmlHandler } from './part-scanner.ts';
import { BadCell, type Cell, type CellTables, readCell } from './read-cell.ts';
import { isStringText } from './shared-strings.ts';
import { decodeEntities } from './xml-text.ts';

export interface SheetRow {
  /** The row number that a spreadsheet shows. */
  readonly line: number;
  /** By column, with holes for empty cells. It ends at the last cell that has something in it. */
  readonly cells: (Cell | undefined)[];
  /** Whether a cell is a `BadCell`. */
  bad: boolean;
  /** Whether a cell has a formula. */
  calculated: boolean;
}

/** The column, from 0, of a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let index = 0; index < reference.length; index++) {
    const letter = reference.charCodeAt(index) - 64;
    if (letter < 1) break;
    column = column * 26 + letter;
  }
  return column - 1;
}

/** Adds the cells of a second element with the same row number, unless the two have a column in common. */
function joinRows(row: SheetRow, more: SheetRow): boolean {
  if (more.cells.some((_, column) => row.cells[column] !== undefined)) return false;
  Object.assign(row.cells, more.cells);
  row.bad ||= more.bad;
  row.calculated ||= more.calculated;
  return true;
}

/** Collects the rows of a worksheet. */
export class SheetRows implements XmlHandler {
  readonly record = 'row';
  done = false;
  readonly #source: string;
  readonly #tables: CellTables;
  #rows: SheetRow[] = [];
  #row: SheetRow | undefined;
  #line = 0;
  #column = -1;
  /** Where cells refer to their columns by number: whether those count from 0 or 1. */
  #firstColumnNumber: number | undefined;
  /** Which row numbers have come. */
  readonly #seen = new Uint8Array(SHEET_ROWS + 1);
  #cell: Attributes = {};
  #value: string | undefined;
  #inline: string | undefined;
  #formula: string | undefined;

  constructor(source: string, tables: CellTables) {
    this.#source = source;
    this.#tables = tables;
  }

  /** The rows that were completed since the last call. */
  take(): SheetRow[] {
    const rows = this.#rows;
    // The last one may go on in the next element.
    this.#rows = this.done ? [] : rows.splice(-1);
    return rows;
  }

  open(name: string, attributes: Attributes, parent: string | undefined): void {
    if (name === 'row') {
      const { r: number } = attributes;
      if (this.#row || parent !== 'sheetData' || (number !== undefined && !/^\d{1,9}$/.test(number))) {
        throw damaged(this.#source, `the row after row ${this.#line} is out of place`);
      }
      this.#row = this.#newRow(number);
      this.#column = -1;
    } else if (name === 'c') {
      const { r: reference } = attributes;
      const column = parent === 'row' ? this.#columnAt(reference ?? '') : undefined;
      if (column === undefined) throw damaged(this.#source, `a cell after row ${this.#line} is out of place`);
      this.#column = column;
      this.#cell = attributes;
      this.#value = this.#inline = this.#formula = undefined;
    } else if (parent === 'c') {
      if (name === 'v') this.#value = '';
      else if (name === 'is') this.#inline = '';
      else if (name === 'f') this.#formula = '';
    }
  }

  text(text: string, inside: string | undefined, parent: string | undefined): void {
    if (inside === 'v' && parent === 'c') this.#value += text;
    else if (inside === 'f' && parent === 'c') this.#formula += text;
    else if (this.#inline !== undefined && isStringText(inside, parent)) this.#inline += text;
  }

  close(name: string): void {
    const row = this.#row;
    if (name === 'sheetData') this.done = true;
    else if (row && name === 'row') this.#add(row);
    else if (row && name === 'c') {
      const type = this.#inline === undefined ? this.#cell.t : 'inlineStr';
      this.#put(row, this.#column, type, this.#cell.s, this.#inline ?? this.#value, this.#formula);
    }
  }

  /** Besides `B2`, some programs write `$B$2`, `R2C2`, a column's number, or nothing for the next column. */
  #columnAt(reference: string): number | undefined {
    const next = this.#column + 1;
    if (reference === '') return next;
    const letters = /^\$?([A-Z]{1,3})\$?\d*$/i.exec(reference)?.[1];
    if (letters) return columnOf(letters.toUpperCase());
    const numbered = /^R\d+C([1-9]\d{0,4})$/i.exec(reference)?.[1];
    if (numbered) return Number(numbered) - 1;
    if (!/^\d{1,5}$/.test(reference)) return undefined;
    this.#firstColumnNumber ??= Math.min(1, Number(reference) - next);
    const column = Number(reference) - this.#firstColumnNumber;
    return column >= next ? column : undefined;
  }

  #newRow(number: string | undefined): SheetRow {
    return { line: number === undefined ? this.#line + 1 : Number(number), cells: [], bad: false, calculated: false };
  }

  #put(row: SheetRow, column: number, type?: string, style?: string, text?: string, formula?: string): void {
    let cell = readCell(this.#tables, type, style, text, formula);
    if (cell === undefined) return;
    if (column < row.cells.length && row.cells[column] !== undefined) {
      cell = new BadCell(String(cell), 'is a second value for the same cell');
    }
    row.cells[column] = cell;
    if (typeof cell === 'object') row.bad = true;
    if (formula !== undefined) row.calculated = true;
  }

  #add(row: SheetRow): void {
    const previous = row.line === this.#line ? this.#rows.at(-1) : undefined;
    if (!previous && this.#seen[row.line] && row.cells.length > 0) {
      throw damaged(this.#source, `row ${row.line} is written in several places`);
    }
    if (row.cells.length > 0) this.#seen[row.line] = 1;
    if (!previous || !joinRows(previous, row)) this.#rows.push(row);
    this.#line = row.line;
    this.#row = undefined;
  }

  /** One match for each cell, in the forms that Excel, LibreOffice and the common libraries write. */
  fastPath(prefix: string): (text: string, at: number) => number {
    const sticky = (pattern: string): RegExp => new RegExp(pattern.replace(/(?<![\^])<\/?/g, `$&${prefix}`), 'y');
    const others = '(?: (?!r=)[a-zA-Z][\\w:]*="[^<"&]*")*';
    const rowStart = sticky(`\\s*<row(?: r="(\\d{1,9})")?${others} ?(/?)>`);
    const cell = sticky(
      '<c(?: r="([A-Z]{1,3})\\d+")?(?: s="(\\d+)")?(?: t="(\\w+)")?(?: s="(\\d+)")?(?: ?/>|>' +
        `(?:<f${others}(?:()/>|>([^<]*)</f>))?` +
        '(?:<v>([^<]*)</v>|<is><t(?: xml:space="preserve")?>([^<]*)</t></is>)?</c>)',
    );
    const rowEnd = `</${prefix}row>`;

    return (text, at) => {
      rowStart.lastIndex = at;
      const start = rowStart.exec(text);
      if (!start) return -1;
      const row = this.#newRow(start[1]);
      let position = rowStart.lastIndex;
      if (start[2] === '') {
        let column = -1;
        cell.lastIndex = position;
        for (let match = cell.exec(text); match; match = cell.exec(text)) {
          position = cell.lastIndex;
          column = match[1] === undefined ? column + 1 : columnOf(match[1]);
          const stored = match[8] ?? match[7];
          const value = stored && decodeEntities(stored);
          const written = match[6] ?? match[5];
          const formula = written && decodeEntities(written);
          if ((stored && value === undefined) || (written && formula === undefined)) return -1;
          this.#put(row, column, match[8] === undefined ? match[3] : 'inlineStr', match[4] ?? match[2], value, formula);
        }
        if (!text.startsWith(rowEnd, position)) return -1;
        position += rowEnd.length;
      }
      this.#add(row);
      return position;
    };
  }
}
