import type { NumberFormat } from '../number-format.ts';
import type { Attributes } from '../part-scanner.ts';
import { BadCell } from '../read-cell.ts';
import { countOf } from './cells.ts';
import { htmlCell } from './html-cell.ts';
import type { Cells, SheetStore, StoredSheet } from './sheet-store.ts';

const BLOCKS = new Set(['p', 'div', 'li', 'pre', 'h1', 'h2', 'h3', 'h4', 'h5', 'h6']);

/** One `<table>` while it is being read. */
export class HtmlTable {
  readonly sheet: StoredSheet;
  readonly #store: SheetStore;
  readonly #formats: ReadonlyMap<string, NumberFormat>;
  /** For each column, the last line that a cell from above reaches down to. */
  #covered: number[] = [];
  #cells: Cells | undefined;
  #cell: Attributes | undefined;
  #column = 0;
  #line = 0;
  /** The footer's rows, which HTML 4 puts before the body. */
  readonly #footer: Cells[] = [];
  #inFooter = false;
  #text = '';
  #breakDue = false;
  #nested = false;
  hasValues = false;
  /** The characters in the row so far. */
  size = 0;

  constructor(sheet: StoredSheet, store: SheetStore, formats: ReadonlyMap<string, NumberFormat>) {
    this.sheet = sheet;
    this.#store = store;
    this.#formats = formats;
  }

  open(name: string, attributes: Attributes): void {
    if (name === 'thead' || name === 'tbody' || name === 'tfoot') {
      this.#endRow();
      this.#inFooter = name === 'tfoot';
      this.#covered = [];
    } else if (name === 'tr') this.#startRow();
    else if (name === 'td' || name === 'th') {
      this.#endCell();
      if (!this.#cells) this.#startRow();
      while (this.#covered[this.#column] >= this.#line) this.#column++;
      [this.#cell, this.#text, this.#breakDue] = [attributes, '', false];
    } else if (name === 'br') this.#text = `${this.#text.replace(/ $/, '')}\n`;
    else if (BLOCKS.has(name)) this.#breakDue = true;
  }

  /** Runs of white space count as one space, as in a browser, unless they are `preformatted`. */
  addText(given: string, preformatted: boolean): void {
    if (!this.#cell) return;
    this.size += given.length;
    let text = preformatted ? given : given.replace(/[ \t\r\n\f]+/g, ' ');
    if (this.#breakDue && text !== ' ') {
      if (!/(?:^|\n)$/.test(this.#text)) this.open('br', {});
      this.#breakDue = false;
    }
    if (!preformatted && text[0] === ' ' && ' \n'.includes(this.#text.slice(-1))) text = text.slice(1);
    this.#text += text;
  }

  close(name: string): void {
    if (name === 'td' || name === 'th') this.#endCell();
    else if (name === 'tr' || name === 'tfoot') this.#endRow();
    else if (BLOCKS.has(name)) this.#breakDue = true;
    if (name === 'tfoot') this.#inFooter = false;
  }

  /** The cell that is being read holds a table. If nothing came before it, this table only frames that one. */
  holdsTable(): void {
    if (this.hasValues) this.#nested = true;
    else this.sheet.dropped = true;
  }

  end(): void {
    this.#endRow();
    for (const cells of this.#footer) this.#store.addRow(this.sheet, ++this.#line, cells);
  }

  #startRow(): void {
    this.#endRow();
    [this.#cells, this.#column, this.size] = [[], 0, 0];
    this.#line++;
  }

  #endRow(): void {
    this.#endCell();
    if (!this.#cells) return;
    if (this.#inFooter) {
      this.#footer.push(this.#cells);
      this.#covered = this.#covered.map((line) => line - 1);
      this.#line--;
    } else this.#store.addRow(this.sheet, this.#line, this.#cells);
    this.#cells = undefined;
  }

  #endCell(): void {
    if (!this.#cell || !this.#cells) return;
    const { colspan, rowspan } = this.#cell;
    const text = this.#text.replace(/[ \n]$/, '');
    const cell = this.#nested
      ? new BadCell(text, 'holds a table of its own, which can be read as another sheet')
      : htmlCell(text, this.#cell, this.#formats);
    this.#nested = false;
    if (cell !== undefined) this.#store.put(this.#cells, this.#column, cell, this.#line);
    this.hasValues ||= cell !== undefined;
    const end = this.#column + countOf(colspan, 1);
    const last = rowspan === '0' ? Number.POSITIVE_INFINITY : this.#line + countOf(rowspan, 1) - 1;
    for (let at = this.#column; at < Math.min(end, this.#store.limits.maxColumns); at++) this.#covered[at] = last;
    [this.#cell, this.#column] = [undefined, end];
  }
}
