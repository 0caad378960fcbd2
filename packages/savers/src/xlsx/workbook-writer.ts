import { type Column, RowpipeError, toText } from '@rowpipe/core';
import { continuationName, SHEET_ROWS } from '@rowpipe/text/layout';
import { cellXml, stringCell, type TextKind, textKindOf } from './cell-xml.ts';
import { STYLE, stylesXml } from './styles.ts';
import { SPREADSHEET, sheetPath, workbookParts, XML_HEAD } from './workbook-parts.ts';
import type { ZipWriter } from './zip-writer.ts';

const SHEET_COLUMNS = 16_384;
/** Widths come before the rows in a sheet, so they are taken from this many. */
const ROWS_MEASURED = 200;
const [NARROWEST, WIDEST] = [9, 60];
/** A date that does not fit shows as ####. This is the room for one with milliseconds and `UTC`. */
const DATE_WIDTH = 27;
const WRITE_SIZE = 64 * 1024;
const MOST_HELD = 4 * 1024 * 1024;

const FROZEN =
  '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' +
  '<selection pane="bottomLeft" activeCell="A2" sqref="A2"/></sheetView></sheetViews>';
const SHEET_END = '</sheetData></worksheet>';

function lettersOf(column: number): string {
  const last = String.fromCharCode(65 + (column % 26));
  return column < 26 ? last : lettersOf(Math.floor(column / 26) - 1) + last;
}

/** Writes rows to a sheet, and to further ones when that is full. */
export class WorkbookWriter {
  readonly #zip: ZipWriter;
  readonly #name: string;
  readonly #sheets: string[] = [];
  /** The sheets of the whole workbook, to which it adds its own. */
  readonly #book: string[];
  readonly #columns: readonly { readonly name: string; readonly start: string; readonly kind: TextKind }[];
  readonly #widths: number[];
  /** The header row, or nothing. */
  readonly #header: string;
  /** Rows that are not written yet. */
  #xml = '';
  #started = false;
  #line: number;

  constructor(
    zip: ZipWriter,
    columns: readonly Column[],
    options: { sheet: string; header: boolean; target: string; book: string[] },
  ) {
    if (columns.length > SHEET_COLUMNS) {
      const message = `there are ${columns.length} columns, and a sheet holds ${SHEET_COLUMNS}`;
      throw new RowpipeError('LIMIT_EXCEEDED', message, {
        source: options.target,
        hint: 'Choose some with columns.',
        facts: { options: ['columns'] },
      });
    }
    this.#zip = zip;
    this.#name = options.sheet;
    this.#book = options.book;
    this.#columns = columns.map(({ name, type }, at) => ({
      name,
      start: `<c r="${lettersOf(at)}`,
      kind: textKindOf(type),
    }));
    this.#widths = columns.map(({ name }) => Math.max(NARROWEST, name.length));
    const titles = options.header ? this.#columns : [];
    const cells = titles.map(({ name, start }) => `${start}1"${stringCell(name, STYLE.header)}`);
    this.#header = cells.length > 0 ? `<row r="1">${cells.join('')}</row>` : '';
    this.#line = this.#header ? 1 : 0;
  }

  /** Whether `flush` must come before the next `add`. */
  get full(): boolean {
    if (this.#line === SHEET_ROWS) return true;
    return this.#xml.length >= (this.#started || this.#line >= ROWS_MEASURED ? WRITE_SIZE : MOST_HELD);
  }

  /** Adds a row of scalars. */
  add(values: readonly unknown[]): void {
    const line = String(this.#line + 1);
    let xml = `<row r="${line}">`;
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if (value === null || value === undefined) continue;
      const { start, kind } = this.#columns[index];
      xml += `${start}${line}"${cellXml(value, kind)}`;
    }
    this.#xml += `${xml}</row>`;
    this.#line++;
    if (!this.#started && this.#line <= ROWS_MEASURED) this.#measure(values);
  }

  #measure(values: readonly unknown[]): void {
    for (const [index, value] of values.entries()) {
      if (value === null || value === undefined) continue;
      const { length } = toText(value);
      const hasClock = value instanceof Date || (this.#columns[index].kind === 'date' && length > 12);
      this.#widths[index] = Math.max(this.#widths[index], hasClock ? DATE_WIDTH : length);
    }
  }

  /** Makes room for another row. */
  async flush(): Promise<void> {
    await this.#writeRows();
    if (this.#line < SHEET_ROWS) return;
    await this.#zip.write(SHEET_END);
    await this.#startSheet();
    this.#line = this.#header ? 1 : 0;
  }

  async #writeRows(): Promise<void> {
    if (!this.#started) await this.#startSheet();
    const xml = this.#xml;
    this.#xml = '';
    await this.#zip.write(xml);
  }

  async #startSheet(): Promise<void> {
    this.#started = true;
    this.#zip.startPart(sheetPath(this.#book.length));
    const name = continuationName(this.#name, this.#sheets.length + 1);
    this.#sheets.push(name);
    this.#book.push(name);
    const widths = this.#widths.map(
      (width, at) => `<col min="${at + 1}" max="${at + 1}" width="${Math.min(WIDEST, width) + 2}" customWidth="1"/>`,
    );
    const columns = widths.length > 0 ? `<cols>${widths.join('')}</cols>` : '';
    const view = this.#header && FROZEN;
    await this.#zip.write(`${XML_HEAD}<worksheet xmlns="${SPREADSHEET}">${view}${columns}<sheetData>${this.#header}`);
  }

  /** The names of the sheets so far. */
  get sheets(): readonly string[] {
    return this.#sheets;
  }

  async finish(): Promise<void> {
    await this.#writeRows();
    await this.#zip.write(SHEET_END);
  }
}

/** Ends a workbook whose sheets are all written. */
export async function finishWorkbook(zip: ZipWriter, sheets: readonly string[]): Promise<void> {
  const twin = sheets.find((name, at) => sheets.indexOf(name) !== at);
  if (twin) throw new RowpipeError('LIMIT_EXCEEDED', `a full sheet would go on in "${twin}", which is another table`);
  await zip.finish({ 'xl/styles.xml': stylesXml(), ...workbookParts(sheets) });
}
