import {
  checkArgument,
  checkOptions,
  is,
  type OptionChecks,
  type ReadBatch,
  type ReadContext,
  type Reader,
  type Row,
} from '@rowpipe/core';
import {
  isSourceLocation,
  SOURCE_FILE_OPTIONS,
  type SourceFileOptions,
  type SourceLocation,
} from '@rowpipe/files/disks';
import { type FileHeader, HEADER_OPTIONS, matchHeader } from '@rowpipe/readers/header';
import { TEXT_OPTIONS, type TextOptions } from '@rowpipe/readers/text';
import { SHEET_ROWS } from '@rowpipe/text/layout';
import { chooseSheet, continuationOf, noteOtherSheets } from './choose-sheet.ts';
import { openWorkbooks } from './open-workbooks.ts';
import { SheetTable, type SheetTableOptions } from './sheet-table.ts';
import type { Sheet, Workbook } from './workbook.ts';

export interface XlsxReaderOptions extends SourceFileOptions, TextOptions, SheetTableOptions {
  /** A sheet's name, or its position among the visible ones, from 1. By default the first visible one with data. */
  readonly sheet?: string | number;
  /** The most characters of XML that one row or shared string may take. Default 32 × 1024 × 1024. */
  readonly maxRecordSize?: number;
  /**
   * Besides its meaning for zip and gzip: the most bytes of an XLSX workbook's parts held in memory, mainly the shared
   * strings (default 512 MiB), of an .xls file (128 MiB), and of the sheets of any other kind (4 GiB).
   */
  readonly maxUnpackedSize?: number;
}

export const XLSX_READER_OPTIONS: OptionChecks<XlsxReaderOptions> = {
  ...SOURCE_FILE_OPTIONS,
  ...TEXT_OPTIONS,
  ...HEADER_OPTIONS,
  sheet: is.either(is.name, is.integer(1)),
  nullTokens: is.listOf(is.string),
  maxRecordSize: is.integer(1),
};

/** Hears of a file's header, and gives the names to use for it. */
type OnHeader = (names: readonly string[], source: string) => readonly string[];

async function* readTable(
  workbook: Workbook,
  options: XlsxReaderOptions,
  context: ReadContext,
  onHeader: OnHeader,
): AsyncGenerator<ReadBatch> {
  const first = await chooseSheet(workbook, options.sheet);
  const sourceOf = ({ name }: Sheet): string =>
    workbook.sheets.length > 1 ? `${workbook.name}, sheet "${name}"` : workbook.name;
  const table = new SheetTable(workbook, options, context);
  const read = [first];
  // Reported at once where possible, since a preview never reads to the end.
  const mayContinue = continuationOf(workbook, first, 2) !== undefined;
  if (options.sheet === undefined && !mayContinue) await noteOtherSheets(workbook, read, context);

  yield* table.read(workbook.rows(first, context.progress), sourceOf(first), (names) =>
    onHeader(names, sourceOf(first)),
  );
  while (table.lastLine === SHEET_ROWS) {
    const next = continuationOf(workbook, first, read.length + 1);
    if (!next) {
      context.notice(
        `the sheet "${read[read.length - 1].name}" is full, so its table may have been cut off`,
        undefined,
        { code: 'SHEET_FULL', facts: { sheet: read[read.length - 1].name } },
      );
      break;
    }
    context.notice(`the sheet "${next.name}" continues a full one, and was read too`, undefined, {
      code: 'SHEET_CONTINUED',
      facts: { sheet: next.name },
    });
    read.push(next);
    yield* table.readOn(workbook.rows(next, context.progress), sourceOf(next));
  }
  table.end();
  if (options.sheet === undefined && mayContinue) await noteOtherSheets(workbook, read, context);
}

/**
 * Reads a sheet of a workbook: .xlsx, .xls, .ods, Excel 2003 XML or an HTML table, whichever its bytes show. Numbers
 * and booleans keep their type, and dates and times become ISO text.
 *
 * @example
 * const rows = await from(xlsxReader('orders.xlsx', { sheet: 'March' })).toArray();
 */
export function xlsxReader<T = Row>(location: SourceLocation, options: XlsxReaderOptions = {}): Reader<NoInfer<T>> {
  checkArgument('xlsxReader', 'the location', location, isSourceLocation);
  checkOptions('xlsxReader', options, XLSX_READER_OPTIONS);
  const reader: Reader = {
    async *read(context) {
      let first: FileHeader | undefined;
      const onHeader: OnHeader = (names, source) => {
        if (first) return matchHeader(first, { source, names }, context);
        if (names.length > 0) first = { source, names };
        context.describe({ source, columns: names.map((name) => ({ name })) });
        return names;
      };
      for await (const workbook of openWorkbooks(location, options, context)) {
        yield* readTable(workbook, options, context, onHeader);
      }
    },
  };
  return reader as Reader<T>;
}
