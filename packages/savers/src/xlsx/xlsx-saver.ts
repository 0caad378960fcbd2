import {
  checkArgument,
  checkOptions,
  is,
  type OptionChecks,
  type Problem,
  RowpipeError,
  type SaveContext,
  type Saver,
  toText,
} from '@rowpipe/core';
import { isTargetLocation, LOCATION_OPTIONS, type LocationOptions, type TargetLocation } from '@rowpipe/files/disks';
import { COLUMN_OPTIONS, type ColumnOptions, tabulate } from '@rowpipe/savers/columns';
import { type FileWriter, fileFrame } from '@rowpipe/savers/file';
import { LONGEST_SHEET_NAME } from '@rowpipe/text/layout';
import type { WorkbookWriter } from './workbook-writer.ts';
import { ZipWriter } from './zip-writer.ts';

export interface XlsxSaverOptions extends LocationOptions, ColumnOptions {
  /** The sheet's name. Default `Sheet1`. */
  readonly sheet?: string;
  /** `false` leaves out the row of column names. */
  readonly header?: boolean;
}

const LONGEST_TEXT = 32_767;

export const XLSX_SAVER_OPTIONS: OptionChecks<XlsxSaverOptions> = {
  ...LOCATION_OPTIONS,
  ...COLUMN_OPTIONS,
  sheet: is.check(
    `a name of up to ${LONGEST_SHEET_NAME} characters, without \\ / ? * [ ] : or an apostrophe at either end`,
    (name) =>
      typeof name === 'string' && name.length <= LONGEST_SHEET_NAME && !/^$|^'|'$|[\\/?*[\]:\p{Cc}\p{Cs}]/u.test(name),
  ),
  header: is.boolean,
};

function check(cell: unknown): Problem | undefined {
  if (typeof cell === 'number' || typeof cell === 'boolean') return undefined;
  const { length } = toText(cell);
  if (length <= LONGEST_TEXT) return undefined;
  const reason = `has ${length} characters, and a cell holds ${LONGEST_TEXT}`;
  return { reason, reasonCode: 'TOO_LONG', facts: { max: LONGEST_TEXT, unit: 'characters' } };
}

/** A workbook that is being written. */
interface Book {
  /** For messages. */
  readonly name: string;
  readonly sheets: string[];
  zip(): Promise<ZipWriter>;
}

/** Writes one table into a workbook. */
export function sheetWriter(
  book: Book,
  options: XlsxSaverOptions,
  context: SaveContext,
): Required<Omit<FileWriter<unknown>, 'flush'>> {
  const { sheet = 'Sheet1', header = true } = options;
  let workbook: WorkbookWriter;
  const table = tabulate(context, options, {
    check,
    mend: (text) => `${text.slice(0, LONGEST_TEXT - 1)}…`,
    async start(columns) {
      const reason = columns.map(({ name }) => check(name)?.reason).find(Boolean);
      if (reason) throw new RowpipeError('LIMIT_EXCEEDED', `a column's name ${reason}`, { source: book.name });
      const { WorkbookWriter } = await import('./workbook-writer.ts');
      workbook = new WorkbookWriter(await book.zip(), columns, { sheet, header, target: book.name, book: book.sheets });
    },
    async write(rows) {
      for (const cells of rows) {
        if (workbook.full) await workbook.flush();
        workbook.add(cells);
      }
    },
  });
  return {
    save: table.save,
    async finish() {
      await table.finish();
      await workbook.finish();
      for (const name of workbook.sheets.slice(1))
        context.notice(`a sheet was full, so the rows go on in "${name}"`, undefined, {
          code: 'SHEET_CONTINUED',
          facts: { sheet: name },
        });
    },
    close: () => table.close(),
  };
}

/**
 * Writes an Excel workbook as a stream, with a bold, frozen header and real number and date cells. A value
 * that such a cell would change is written as text, and a table too long for one sheet goes on to the next.
 *
 * @example
 * await from(sqlReader(db, 'orders')).to(xlsxSaver('orders.xlsx', { sheet: 'Orders' }));
 */
export function xlsxSaver(location: TargetLocation, options: XlsxSaverOptions = {}): Saver<unknown> {
  checkArgument('xlsxSaver', 'the location', location, isTargetLocation);
  checkOptions('xlsxSaver', options, XLSX_SAVER_OPTIONS);
  return fileFrame<unknown>(location, options, (file, context) => {
    let zip: ZipWriter | undefined;
    const book: Book = { name: file.name, sheets: [], zip: async () => (zip ??= await ZipWriter.create(file.write)) };
    const sheet = sheetWriter(book, options, context);
    return {
      save: sheet.save,
      async finish() {
        await sheet.finish();
        const { finishWorkbook } = await import('./workbook-writer.ts');
        await finishWorkbook(await book.zip(), book.sheets);
      },
      close() {
        zip?.abort();
        return sheet.close();
      },
    };
  });
}
