import { checkArgument, checkOptions, is, type OptionChecks, type Reader, type Row } from '@rowpipe/core';
import {
  isSourceLocation,
  SOURCE_FILE_OPTIONS,
  type SourceFileOptions,
  type SourceLocation,
} from '@rowpipe/files/disks';
import { HEADER_OPTIONS } from '@rowpipe/readers/header';
import { TEXT_OPTIONS, type TextOptions } from '@rowpipe/readers/text';
import type { SheetTableOptions } from './sheet-table.ts';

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
  return {
    async *read(context) {
      yield* (await import('./read-sheets.ts')).readSheets(location, options, context);
    },
  } as Reader<T>;
}
