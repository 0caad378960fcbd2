import { RowpipeError } from '@rowpipe/core';
import type { Attributes, XmlHandler } from '../../part-scanner.ts';
import { BadCell, type Cell } from '../../read-cell.ts';
import { isoCellText } from '../../serial-date.ts';
import { booleanCell, countOf, errorCell, numberCell, uncalculatedCell } from '../cells.ts';
import { ColumnStyles } from '../column-styles.ts';
import type { Cells, SheetStore, StoredSheet } from '../sheet-store.ts';
import { OdsStyles } from './ods-styles.ts';

const isCell = (name: string | undefined): boolean => name === 'table-cell' || name === 'covered-table-cell';

/** Collects the styles and sheets of an OpenDocument spreadsheet. */
export class OdsSheets implements XmlHandler {
  readonly record = 'table-row';
  readonly #store: SheetStore;
  readonly #styles = new OdsStyles();
  #sheet: StoredSheet | undefined;
  #columns = new ColumnStyles(0);
  #row: Attributes = {};
  #line = 1;
  #cells: Cells = [];
  #calculated = false;
  #cell: Attributes | undefined;
  #column = 0;
  #text: string | undefined;
  #inParagraph = false;
  /** The spaces that the row's cells have asked for by number. */
  #spaces = 0;
  /** How deep the scan is in something that is no value, such as a comment or a chart. */
  #skipped = 0;

  constructor(store: SheetStore) {
    this.#store = store;
  }

  open(name: string, attributes: Attributes, parent: string | undefined): void {
    if (this.#skipped > 0) this.#skipped++;
    else if (this.#cell) this.#openInCell(name, attributes, parent);
    else if (name === 'table' && parent === 'spreadsheet') {
      const hidden = this.#styles.hides(attributes['table:style-name']);
      this.#sheet = this.#store.addSheet(attributes['table:name'] ?? '', hidden);
      this.#columns = new ColumnStyles(this.#store.limits.maxColumns);
      this.#line = 1;
    } else if (!this.#sheet) this.#styles.open(name, attributes);
    else if (name === 'shapes') this.#skipped = 1;
    else if (name === 'table-column') {
      const count = countOf(attributes['table:number-columns-repeated'], 1);
      this.#columns.add(attributes['table:default-cell-style-name'], count);
    } else if (name === 'table-row') {
      [this.#row, this.#cells, this.#column, this.#calculated, this.#spaces] = [attributes, [], 0, false, 0];
    } else if (isCell(name)) [this.#cell, this.#text] = [attributes, undefined];
  }

  #openInCell(name: string, attributes: Attributes, parent: string | undefined): void {
    if (isCell(parent) && (name === 'p' || name === 'h')) {
      this.#text = this.#text === undefined ? '' : `${this.#text}\n`;
      this.#inParagraph = true;
    } else if (isCell(parent) || name === 'annotation' || name === 'frame' || name === 'ruby-text') this.#skipped = 1;
    else if (name === 'tab') this.#text += '\t';
    else if (name === 'line-break') this.#text += '\n';
    else if (name === 's') {
      const count = countOf(attributes['text:c'], 1);
      const { source, limits } = this.#store;
      this.#spaces += count;
      if (this.#spaces > limits.maxRecordSize) {
        const details = { source, line: this.#line, hint: 'Raise maxRecordSize if that is right.' };
        throw new RowpipeError('LIMIT_EXCEEDED', `the row has more than ${limits.maxRecordSize} characters`, details);
      }
      this.#text += ' '.repeat(count);
    }
  }

  text(text: string, inside: string | undefined): void {
    if (!this.#sheet) this.#styles.text(text, inside);
    else if (this.#inParagraph && this.#skipped === 0) this.#text += text;
  }

  close(name: string): void {
    if (this.#skipped > 0) this.#skipped--;
    else if (!this.#sheet) this.#styles.close(name);
    else if (name === 'p' || name === 'h') this.#inParagraph = false;
    else if (this.#cell && isCell(name)) {
      const end = this.#column + countOf(this.#cell['table:number-columns-repeated'], 1);
      for (let column = this.#column; column < end; column++) {
        const cell = this.#value(this.#cell, column);
        if (cell === undefined) break;
        this.#store.put(this.#cells, column, cell, this.#line);
      }
      this.#calculated ||= this.#cell['table:formula'] !== undefined;
      [this.#cell, this.#column] = [undefined, end];
    } else if (name === 'table-row') {
      const repeat = countOf(this.#row['table:number-rows-repeated'], 1);
      this.#store.addRow(this.#sheet, this.#line, this.#cells, repeat, this.#calculated);
      this.#line += repeat;
    } else if (name === 'table') this.#sheet = undefined;
  }

  #value(cell: Attributes, column: number): Cell | undefined {
    const type = cell['office:value-type'];
    const formula = cell['table:formula'];
    if (cell['calcext:value-type'] === 'error' || type === 'error') return errorCell(this.#text ?? '');
    if (type === 'string') return cell['office:string-value'] ?? this.#text ?? '';
    if (type === undefined || type === 'void') {
      return this.#text || (formula === undefined || this.#text === '' ? undefined : uncalculatedCell(formula));
    }
    const stored = cell['office:value'] ?? cell[`office:${type}-value`];
    if (!stored) return new BadCell(this.#text ?? '', `is in a ${type} cell that has no value`);
    if (type === 'boolean') return booleanCell(stored);
    const style = cell['table:style-name'] ?? this.#row['table:default-cell-style-name'] ?? this.#columns.at(column);
    const format = this.#styles.formatOf(style);
    return type === 'date' || type === 'time' ? isoCellText(stored, format.kind) : numberCell(stored, format);
  }
}
