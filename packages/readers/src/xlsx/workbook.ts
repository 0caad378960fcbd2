import { posix } from 'node:path';
import { RowpipeError } from '@rowpipe/core';
import type { ZipArchive } from '@rowpipe/files/disks';
import { damaged } from './archive.ts';
import { builtInFormat, type NumberFormat, parseNumberFormat } from './number-format.ts';
import { PartScanner, type XmlHandler } from './part-scanner.ts';
import { partText } from './part-text.ts';
import type { CellTables } from './read-cell.ts';
import { SharedStrings } from './shared-strings.ts';
import { type SheetRow, SheetRows } from './sheet-rows.ts';
import { unescapeText } from './xml-text.ts';

export interface Sheet {
  readonly name: string;
  readonly path: string;
  readonly hidden: boolean;
}

export interface WorkbookLimits {
  readonly maxRecordSize: number;
  readonly maxUnpackedSize: number;
}

export interface Workbook {
  readonly name: string;
  /** The sheets that have cells, which a chart has not, in the order of their tabs. */
  readonly sheets: readonly Sheet[];
  /** It is as `xlsxSaver` wrote it: the header comes first, and an empty row is a row. */
  readonly exact: boolean;
  /** Its writer asks for formulas to be calculated on opening, so their stored results may be placeholders. */
  readonly uncalculated: boolean;
  /** A sheet's rows, some at a time. `onProgress` hears how many of its bytes are read. */
  rows(sheet: Sheet, onProgress?: (done: number, total: number) => void): AsyncGenerator<SheetRow[]>;
}

/** Reads a part whose content stays in memory. */
type Load = (path: string, handler: XmlHandler) => Promise<void>;

interface Relationship {
  /** The last word of its type, which is the same in strict and transitional files. */
  readonly type: string;
  readonly path: string;
}

const isTrue = (value: string | undefined): boolean => value === '1' || value === 'true';

function loader(archive: ZipArchive, { maxRecordSize, maxUnpackedSize }: WorkbookLimits): Load {
  const source = archive.name;
  let held = 0;
  return async (path, handler) => {
    held += archive.sizeOf(path);
    if (held > maxUnpackedSize) {
      const message = `with ${path}, the parts to be held in memory unpack to ${held} bytes, and the limit is ${maxUnpackedSize}`;
      throw new RowpipeError('LIMIT_EXCEEDED', message, { source, hint: 'Raise maxUnpackedSize if that is right.' });
    }
    const scanner = await PartScanner.create(handler, { source, path, maxRecordSize });
    for await (const text of partText(archive, path)) scanner.write(text);
    scanner.end();
  };
}

async function relationshipsOf(archive: ZipArchive, load: Load, part: string): Promise<Map<string, Relationship>> {
  const folder = posix.dirname(part);
  const path = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
  const relationships = new Map<string, Relationship>();
  if (!archive.has(path)) return relationships;
  await load(path, {
    open(name, { Id: id = '', Type: type = '', Target: target = '' }) {
      if (name !== 'Relationship') return;
      const written = target.replaceAll('\\', '/');
      relationships.set(id, { type: posix.basename(type), path: posix.resolve('/', folder, written).slice(1) });
    },
  });
  return relationships;
}

const pathOf = (relationships: Map<string, Relationship>, wanted: string): string | undefined =>
  [...relationships.values()].find(({ type }) => type === wanted)?.path;

async function formatsOf(load: Load, path: string): Promise<NumberFormat[]> {
  const custom = new Map<number, NumberFormat>();
  const ids: number[] = [];
  await load(path, {
    open(name, { numFmtId: id = '0', formatCode: code = '' }, parent) {
      if (name === 'numFmt' && parent === 'numFmts') custom.set(Number(id), parseNumberFormat(code));
      else if (name === 'xf' && parent === 'cellXfs') ids.push(Number(id));
    },
  });
  return ids.map((id) => custom.get(id) ?? builtInFormat(id));
}

/** Reads what a workbook says of its sheets, and the strings and styles to which their cells refer. */
export async function readWorkbook(archive: ZipArchive, limits: WorkbookLimits): Promise<Workbook> {
  const source = archive.name;
  const load = loader(archive, limits);
  const main = pathOf(await relationshipsOf(archive, load, ''), 'officeDocument') ?? 'xl/workbook.xml';
  const notWorkbook = (): RowpipeError =>
    new RowpipeError('MALFORMED_INPUT', 'this zip file is not an XLSX workbook', {
      source,
      hint: 'If it is a spreadsheet, save it as .xlsx.',
    });
  if (!archive.has(main) || main.endsWith('.bin')) throw notWorkbook();

  const parts = await relationshipsOf(archive, load, main);
  const sheets: Sheet[] = [];
  let [from1904, exact, uncalculated] = [false, false, false];
  await load(main, {
    open(name, attributes, parent) {
      if (parent === undefined && name !== 'workbook') throw notWorkbook();
      // Excel adds a second workbookPr inside an extension, which says nothing of dates.
      if (name === 'workbookPr' && parent === 'workbook') from1904 = isTrue(attributes.date1904);
      else if (name === 'fileVersion') exact = attributes.appName === 'rowpipe';
      else if (name === 'calcPr') uncalculated = isTrue(attributes.fullCalcOnLoad);
      else if (name === 'sheet' && parent === 'sheets') {
        const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
        const part = parts.get(id ?? '');
        const hidden = (attributes.state ?? 'visible') !== 'visible';
        const title = unescapeText(attributes.name ?? '');
        if (part?.type === 'worksheet') sheets.push({ name: title, path: part.path, hidden });
        else if (!part && !hidden) throw damaged(source, `the sheet "${title}" is missing`);
      }
    },
  });
  if (sheets.length === 0) throw damaged(source, 'it has no sheet with cells');

  const styles = pathOf(parts, 'styles');
  const formats = styles === undefined ? [] : await formatsOf(load, styles);
  const shared = new SharedStrings();
  const strings = pathOf(parts, 'sharedStrings');
  // Some writers name this part without writing it. A cell that needs it is rejected.
  if (strings !== undefined && archive.has(strings)) await load(strings, shared);
  const tables: CellTables = { strings: shared.strings, formats, from1904, exact };

  return {
    name: source,
    sheets,
    exact,
    uncalculated,
    async *rows({ path }, onProgress) {
      const handler = new SheetRows(source, tables);
      const scanner = await PartScanner.create(handler, { source, path, maxRecordSize: limits.maxRecordSize });
      const total = archive.sizeOf(path);
      let done = 0;
      const count = (bytes: number): void => {
        done += bytes;
        onProgress?.(done, total);
      };
      for await (const text of partText(archive, path, count)) {
        scanner.write(text);
        yield handler.take();
      }
      scanner.end();
    },
  };
}
