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
  LOCATION_OPTIONS,
  type LocationOptions,
  openSources,
  type SourceLocation,
} from '@rowpipe/files/disks';
import { type FileHeader, HEADER_OPTIONS, matchHeader } from '@rowpipe/readers/header';
import { SHEET_ROWS } from '@rowpipe/text/layout';
import { Archive } from './archive.ts';
import { chooseSheet, continuationOf, noteOtherSheets } from './choose-sheet.ts';
import { SheetTable, type SheetTableOptions } from './sheet-table.ts';
import { readWorkbook, type Sheet, type Workbook } from './workbook.ts';

export interface XlsxReaderOptions extends LocationOptions, SheetTableOptions {
  /** A sheet's name, or its position among the visible ones, from 1. By default the first visible one with data. */
  readonly sheet?: string | number;
  /** The most characters of XML that one row or shared string may take. Default 32 × 1024 × 1024. */
  readonly maxRecordSize?: number;
  /** The most bytes to which the parts held in memory, mainly the shared strings, may unpack. Default 512 MiB. */
  readonly maxUnpackedSize?: number;
}

export const XLSX_READER_OPTIONS: OptionChecks<XlsxReaderOptions> = {
  ...LOCATION_OPTIONS,
  ...HEADER_OPTIONS,
  sheet: is.either(is.name, is.integer(1)),
  nullTokens: is.listOf(is.string),
  maxRecordSize: is.integer(1),
  maxUnpackedSize: is.integer(1),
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
  if (options.sheet === undefined && mayContinue) await noteOtherSheets(workbook, read, context);
}

/**
 * Reads a sheet of an Excel workbook as a stream. Numbers and booleans keep their type, and dates and times
 * become ISO text.
 *
 * @example
 * const rows = await from(xlsxReader('orders.xlsx', { sheet: 'March' })).toArray();
 */
export function xlsxReader<T = Row>(location: SourceLocation, options: XlsxReaderOptions = {}): Reader<NoInfer<T>> {
  checkArgument('xlsxReader', 'the location', location, isSourceLocation);
  checkOptions('xlsxReader', options, XLSX_READER_OPTIONS);
  const { maxRecordSize = 32 * 1024 * 1024, maxUnpackedSize = 512 * 1024 * 1024 } = options;
  const reader: Reader = {
    async *read(context) {
      let first: FileHeader | undefined;
      const onHeader: OnHeader = (names, source) => {
        if (first) return matchHeader(first, { source, names }, context);
        if (names.length > 0) first = { source, names };
        context.describe({ source, columns: names.map((name) => ({ name })) });
        return names;
      };
      // Fetching a workbook is quick beside reading it, so progress is that of its sheet.
      for await (const file of openSources(location, options, { ...context, progress: () => {} })) {
        const archive = await Archive.open(file, context.signal);
        try {
          yield* readTable(await readWorkbook(archive, { maxRecordSize, maxUnpackedSize }), options, context, onHeader);
        } finally {
          await archive.close();
        }
      }
    },
  };
  return reader as Reader<T>;
}
