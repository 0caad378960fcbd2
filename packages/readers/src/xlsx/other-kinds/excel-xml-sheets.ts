import { damaged } from '../archive.ts';
import { type NumberFormat, PLAIN } from '../number-format.ts';
import type { Attributes, XmlHandler } from '../part-scanner.ts';
import { BadCell, type Cell } from '../read-cell.ts';
import { isoCellText } from '../serial-date.ts';
import { booleanCell, countOf, errorCell, formatByName, isErrorText, numberCell, uncalculatedCell } from './cells.ts';
import { ColumnStyles } from './column-styles.ts';
import type { Cells, SheetStore, StoredSheet } from './sheet-store.ts';

const DAY = 86_400_000;
const DAY_ZERO = Date.UTC(1899, 11, 31);

/** Writers differ in the prefix, and some have none. */
function withoutPrefixes(attributes: Attributes): Attributes {
  return Object.fromEntries(
    Object.entries(attributes).map(([name, value]) => [name.slice(name.indexOf(':') + 1), value]),
  );
}

function dateCell(text: string, format: NumberFormat): Cell | undefined {
  // LibreOffice lets the hours of a duration run past 24.
  const hours = /^1899-12-31T(\d+):(\d\d):([\d.]+)$/.exec(text);
  if (hours) return isoCellText(`PT${hours[1]}H${hours[2]}M${hours[3]}S`, 'duration');
  const days = (Date.parse(`${text.replace(/Z$/, '')}Z`) - DAY_ZERO) / DAY;
  if (Number.isNaN(days)) return new BadCell(text, 'is in a date cell, but is not a date', 'NOT_A_DATE');
  // A time or a duration is written as a moment after day zero, in a calendar that has a 29 February 1900.
  if (days >= 0 && (format.kind === 'duration' || (format.kind === 'time' && days < 60))) {
    return numberCell(String(days < 60 ? days : days + 1), { kind: 'duration' });
  }
  return isoCellText(text, format.kind === 'datetime' || format.kind === 'instant' ? format.kind : 'date');
}

/** Collects the sheets of an Excel 2003 XML workbook (SpreadsheetML). */
export class ExcelXmlSheets implements XmlHandler {
  readonly record = 'Row';
  readonly #store: SheetStore;
  readonly #formats = new Map<string | undefined, NumberFormat>();
  #styleId: string | undefined;
  #sheet: StoredSheet | undefined;
  #columns = new ColumnStyles(0);
  #row: Attributes = {};
  #line = 0;
  #cells: Cells = [];
  #calculated = false;
  #cell: Attributes = {};
  #column = 0;
  #type: string | undefined;
  #text = '';
  #inData = false;

  constructor(store: SheetStore) {
    this.#store = store;
  }

  open(name: string, given: Attributes, parent: string | undefined): void {
    if (this.#inData) return;
    const attributes = withoutPrefixes(given);
    if (name === 'Style') {
      this.#styleId = attributes.ID;
      this.#formats.set(attributes.ID, this.#formats.get(attributes.Parent) ?? PLAIN);
    } else if (name === 'NumberFormat' && parent === 'Style') {
      this.#formats.set(this.#styleId, formatByName(attributes.Format ?? 'General'));
    } else if (name === 'Worksheet') {
      this.#sheet = this.#store.addSheet(attributes.Name ?? '');
      this.#columns = new ColumnStyles(this.#store.limits.maxColumns);
      this.#line = 0;
    } else if (name === 'Column' && parent === 'Table') {
      const start = this.#position(attributes.Index, this.#columns.end) - 1;
      this.#columns.add(attributes.StyleID, countOf(attributes.Span, 0) + 1, start);
    } else if (name === 'Row' && parent === 'Table') {
      this.#line = this.#position(attributes.Index, this.#line);
      [this.#row, this.#cells, this.#column, this.#calculated] = [attributes, [], 0, false];
    } else if (name === 'Cell' && parent === 'Row') {
      this.#column = this.#position(attributes.Index, this.#column);
      [this.#cell, this.#type, this.#text] = [attributes, undefined, ''];
    } else if (name === 'Data' && parent === 'Cell') {
      this.#type = attributes.Type ?? 'String';
      this.#inData = true;
    }
  }

  /** The position, from 1, that an index gives, or else the one after `last`. */
  #position(index: string | undefined, last: number): number {
    const position = countOf(index, last + 1);
    if (position <= last) throw damaged(this.#store.source, `a row or cell after row ${this.#line} is out of place`);
    return position;
  }

  text(text: string, inside: string | undefined, parent: string | undefined): void {
    if (this.#inData) this.#text += text;
    else if (this.#sheet && inside === 'Visible' && parent === 'WorksheetOptions')
      this.#sheet.hidden = /Hidden/.test(text);
  }

  close(name: string): void {
    if (name === 'Data') this.#inData = false;
    else if (name === 'Cell') {
      const cell = this.#value();
      if (cell !== undefined) this.#store.put(this.#cells, this.#column - 1, cell, this.#line);
      this.#calculated ||= this.#cell.Formula !== undefined;
      this.#column += countOf(this.#cell.MergeAcross, 0);
    } else if (name === 'Row' && this.#sheet) {
      this.#store.addRow(this.#sheet, this.#line, this.#cells, 1, this.#calculated);
      this.#line += countOf(this.#row.Span, 0);
      [this.#row, this.#cells] = [{}, []];
    }
  }

  #value(): Cell | undefined {
    const { StyleID: own, Formula: formula } = this.#cell;
    if (this.#type === 'String') {
      // LibreOffice writes a formula's error as text.
      return formula !== undefined && isErrorText(this.#text) ? errorCell(this.#text) : this.#text;
    }
    const text = this.#text.trim();
    if (text === '') return formula === undefined ? undefined : uncalculatedCell(formula);
    const format = this.#formats.get(own ?? this.#row.StyleID ?? this.#columns.at(this.#column - 1)) ?? PLAIN;
    switch (this.#type) {
      case 'Number':
        return numberCell(text, format);
      case 'DateTime':
        return dateCell(text, format);
      case 'Boolean':
        return booleanCell(text);
      case 'Error':
        return errorCell(text);
      default:
        return new BadCell(text, `is in a cell of the unknown type "${this.#type}"`);
    }
  }
}
