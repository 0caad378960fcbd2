import { type ReadContext, RowpipeError } from '@rowpipe/core';
import {
  checkSize,
  MOST_HELD,
  MOST_UNZIPPED,
  openSources,
  type SourceFile,
  type SourceFileOptions,
  type SourceLocation,
  type ZipArchive,
} from '@rowpipe/files/disks';
import { DEFAULT_MAX_COLUMNS } from '@rowpipe/readers/header';
import { asciiOf, type FileKind, identify, wrongKind } from '@rowpipe/readers/kinds';
import { DEFAULT_MAX_RECORD_SIZE } from '@rowpipe/readers/scanning';
import { decodeText, type TextOptions } from '@rowpipe/readers/text';
import { decodeXml } from '@rowpipe/readers/xml';
import { ExcelXmlSheets } from './other-kinds/excel-xml-sheets.ts';
import { OdsSheets } from './other-kinds/ods/ods-sheets.ts';
import { readHtmlTables } from './other-kinds/read-html-tables.ts';
import { scanSheets } from './other-kinds/scan-sheets.ts';
import { type SheetLimits, SheetStore } from './other-kinds/sheet-store.ts';
import { readXls } from './other-kinds/xls/read-xls.ts';
import { encrypted } from './other-kinds/xls/xls-globals.ts';
import { partText } from './part-text.ts';
import { readWorkbook, type Workbook } from './workbook.ts';

export type WorkbookOptions = SourceFileOptions & TextOptions & Partial<SheetLimits>;

export const WORKBOOK_KINDS: readonly FileKind[] = ['xlsx', 'xls', 'ods', 'excel-xml', 'html'];

async function readOds(archive: ZipArchive, store: SheetStore): Promise<void> {
  const manifest = 'META-INF/manifest.xml';
  const paths = [manifest, 'styles.xml', 'content.xml'].filter((path) => archive.has(path));
  const size = paths.reduce((sum, path) => sum + archive.sizeOf(path), 0);
  checkSize(archive.name, 'the workbook unpacks to', size, store.limits.maxUnpackedSize);
  const sheets = new OdsSheets(store);
  const open = (name: string): void => {
    if (name === 'encryption-data') throw encrypted(archive.name);
  };
  for (const path of paths)
    await scanSheets(partText(archive, path), path, path === manifest ? { open } : sheets, store);
}

/** The encoding that a page declares. A browser reads Latin-1 and ASCII as Windows 1252. */
function charsetOf(head: Buffer): string | undefined {
  const declared = /<meta\s[^>]*charset\s*=\s*["']?([\w:.-]+)/i.exec(asciiOf(head))?.[1];
  if (declared === undefined || head.includes(0) || /^(?:utf-?16|unicode)/i.test(declared)) return undefined;
  return /^(?:iso-8859-1|latin1|(?:us-)?ascii)$/i.test(declared) ? 'windows-1252' : declared;
}

function notWorkbook(kind: FileKind | undefined, head: Buffer, source: string): RowpipeError {
  if (head.length === 0) return new RowpipeError('MALFORMED_INPUT', 'the file is empty', { source });
  if (kind) return wrongKind(kind, 'a workbook', { source });
  return new RowpipeError('MALFORMED_INPUT', 'this is not an XLSX workbook, nor another kind that can be read', {
    source,
    hint: 'If it is CSV under another name, read it as that. If it is a spreadsheet, save it as .xlsx.',
  });
}

/** Gives a file's workbook, of whichever kind its bytes show, and releases it when the loop is left. */
export async function* openWorkbook(
  given: SourceFile,
  options: WorkbookOptions,
  context: ReadContext,
): AsyncGenerator<Workbook> {
  const {
    maxRecordSize = DEFAULT_MAX_RECORD_SIZE,
    maxColumns = DEFAULT_MAX_COLUMNS,
    maxUnpackedSize,
    encoding,
  } = options;
  const { kind, head, file } = await identify(given);
  const { name, archive } = file;
  if (!kind || !WORKBOOK_KINDS.includes(kind)) throw notWorkbook(kind, head, name);
  if (kind === 'xls') return yield await readXls(file, options);
  if (archive && kind === 'xlsx') {
    return yield await readWorkbook(archive, { maxRecordSize, maxUnpackedSize: maxUnpackedSize ?? MOST_HELD });
  }
  const store = new SheetStore(name, { maxRecordSize, maxColumns, maxUnpackedSize: maxUnpackedSize ?? MOST_UNZIPPED });
  try {
    if (archive) await readOds(archive, store);
    else if (kind === 'html') {
      await readHtmlTables(decodeText(file, { encoding: encoding ?? charsetOf(head) }, context), store);
    } else {
      const sheets = kind === 'ods' ? new OdsSheets(store) : new ExcelXmlSheets(store);
      await scanSheets(decodeXml(file, encoding, context), 'its XML', sheets, store);
    }
    yield await store.workbook();
  } finally {
    await store.close();
  }
}

/** The workbooks at a location, one after the other. */
export async function* openWorkbooks(
  location: SourceLocation,
  options: WorkbookOptions,
  context: ReadContext,
): AsyncGenerator<Workbook> {
  // Fetching a workbook is quick beside reading it, so progress is that of its sheet.
  const files = openSources(location, options, { ...context, progress: () => {} });
  for await (const file of files) yield* openWorkbook(file, options, context);
}
