import { PLAIN } from '../../number-format.ts';
import { BadCell, type Cell } from '../../read-cell.ts';
import type { SheetRow } from '../../sheet-rows.ts';
import { errorCell, numberCell } from '../cells.ts';
import { type BiffRecord, biffRecords, RECORD, StringCursor } from './biff-records.ts';
import type { XlsGlobals } from './xls-globals.ts';

const ERRORS = new Map([
  [0x00, '#NULL!'],
  [0x07, '#DIV/0!'],
  [0x0f, '#VALUE!'],
  [0x17, '#REF!'],
  [0x1d, '#NAME?'],
  [0x24, '#NUM!'],
  [0x2a, '#N/A'],
]);
const MOST_COLUMNS = 256;
const scratch = Buffer.alloc(8);

/** An RK number is an integer or the top of a double, in 30 bits, and may be in hundredths. */
function rkNumber(rk: number): number {
  scratch.writeInt32LE(rk & ~3, 4);
  const number = rk & 2 ? rk >> 2 : scratch.readDoubleLE(0);
  return rk & 1 ? number / 100 : number;
}

/** The rows of a sheet, in order. Its cells may be stored in any order, and there are at most 65,536 rows. */
export function xlsRows(stream: Buffer, start: number, { strings, formats, from1904, decode }: XlsGlobals): SheetRow[] {
  const rows = new Map<number, SheetRow>();
  function put(data: Buffer, cell: Cell | undefined, column = data.readUInt16LE(2)): void {
    if (column >= MOST_COLUMNS) throw new RangeError('a cell is outside its sheet');
    const line = data.readUInt16LE(0) + 1;
    const row = rows.get(line) ?? { line, cells: [], bad: false, calculated: false };
    rows.set(line, row);
    row.cells[column] = cell;
    if (cell instanceof BadCell) row.bad = true;
  }
  function number(value: number, style: number): Cell | undefined {
    // Spelled out, a number past 2^53 would be taken for an id whose every digit counts.
    const text = Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
    return numberCell(text, formats[style] ?? PLAIN, from1904);
  }
  const error = (code: number): Cell | undefined => errorCell(ERRORS.get(code) ?? '#ERROR');
  const text = (record: BiffRecord, at: number): string => new StringCursor(record, at, decode).read(2);
  /** A formula whose result is text, which a later record holds. */
  let awaiting: Buffer | undefined;

  for (const record of biffRecords(stream, start)) {
    const { type, data } = record;
    if (type === RECORD.Number) put(data, number(data.readDoubleLE(6), data.readUInt16LE(4)));
    else if (type === RECORD.RK || type === RECORD.MulRk) {
      for (let at = 4, column = data.readUInt16LE(2); at + 6 <= data.length; at += 6, column++) {
        put(data, number(rkNumber(data.readInt32LE(at + 2)), data.readUInt16LE(at)), column);
      }
    } else if (type === RECORD.LabelSst) {
      const index = data.readUInt32LE(6);
      put(data, strings[index] ?? new BadCell(String(index), 'is the number of a shared string that is missing'));
    } else if (type === RECORD.Label || type === RECORD.RString) put(data, text(record, 6));
    else if (type === RECORD.BoolErr) put(data, data[7] === 0 ? data[6] !== 0 : error(data[6]));
    else if (type === RECORD.String && awaiting) {
      put(awaiting, text(record, 0));
      awaiting = undefined;
    } else if (type === RECORD.Formula) {
      // A result that is no number is stored as a NaN, whose first byte tells what it is.
      if (data.readUInt16LE(12) !== 0xffff) put(data, number(data.readDoubleLE(6), data.readUInt16LE(4)));
      else if (data[6] === 1) put(data, data[8] !== 0);
      else if (data[6] === 2) put(data, error(data[8]));
      else if (data[6] === 3) put(data, '');
      else {
        put(data, new BadCell('', 'is a formula without a stored result', 'FORMULA_NOT_CALCULATED'));
        awaiting = data;
      }
    }
  }
  return [...rows.values()].sort((a, b) => a.line - b.line);
}
