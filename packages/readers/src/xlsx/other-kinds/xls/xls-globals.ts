import { RowpipeError } from '@rowpipe/core';
import { builtInFormat, type NumberFormat, parseNumberFormat } from '../../number-format.ts';
import { biffRecords, type DecodeBytes, RECORD, StringCursor } from './biff-records.ts';

/** What the records before the sheets say. */
export interface XlsGlobals {
  readonly sheets: readonly { readonly name: string; readonly hidden: boolean; readonly start: number }[];
  readonly strings: readonly string[];
  /** By style number. */
  readonly formats: readonly NumberFormat[];
  readonly from1904: boolean;
  readonly decode: DecodeBytes;
}

const BIFF8 = 0x600;
const WORKSHEET = 0;
const CODE_PAGES = new Map([
  [367, 'ascii'],
  [10_000, 'macroman'],
  [32_768, 'macroman'],
  [32_769, 'cp1252'],
]);

export function encrypted(source: string): RowpipeError {
  const hint = 'Save it without a password.';
  return new RowpipeError('MALFORMED_INPUT', 'the workbook is encrypted', { source, hint });
}

async function decoderOf(encoding: string, source: string): Promise<DecodeBytes> {
  const { default: iconv } = await import('iconv-lite');
  const known: boolean = iconv.encodingExists(encoding);
  if (known) return (bytes) => iconv.decode(bytes, encoding);
  const details = { source, hint: 'Set encoding.', facts: { options: ['encoding'] } };
  throw new RowpipeError('MALFORMED_INPUT', `its text is in the unknown encoding ${encoding}`, details);
}

/** Reads the start of a workbook. `encoding` replaces the code page of an Excel 5 or 95 workbook. */
export async function readGlobals(stream: Buffer, source: string, encoding: string | undefined): Promise<XlsGlobals> {
  const sheets: XlsGlobals['sheets'][number][] = [];
  const strings: string[] = [];
  const custom = new Map<number, NumberFormat>();
  const formatIds: number[] = [];
  let from1904 = false;
  let decode: DecodeBytes;
  for (const record of biffRecords(stream, 0)) {
    const { type, data } = record;
    if (type === RECORD.FilePass) throw encrypted(source);
    if (type === RECORD.BOF && data.readUInt16LE(0) !== BIFF8) decode = await decoderOf(encoding ?? 'cp1252', source);
    else if (type === RECORD.CodePage && decode && encoding === undefined) {
      const page = data.readUInt16LE(0);
      decode = await decoderOf(CODE_PAGES.get(page) ?? `cp${page}`, source);
    } else if (type === RECORD.Date1904) from1904 = data[0] === 1;
    else if (type === RECORD.XF) formatIds.push(data.readUInt16LE(2));
    else if (type === RECORD.Format) {
      custom.set(data.readUInt16LE(0), parseNumberFormat(new StringCursor(record, 2, decode).read(decode ? 1 : 2)));
    } else if (type === RECORD.BoundSheet && data[5] === WORKSHEET) {
      const name = new StringCursor(record, 6, decode).read(1);
      sheets.push({ name, hidden: (data[4] & 3) !== 0, start: data.readUInt32LE(0) });
    } else if (type === RECORD.SST) {
      const cursor = new StringCursor(record, 8, decode);
      for (let left = data.readUInt32LE(4); left > 0 && !cursor.ended; left--) strings.push(cursor.read(2));
    }
  }
  return { sheets, strings, formats: formatIds.map((id) => custom.get(id) ?? builtInFormat(id)), from1904, decode };
}
