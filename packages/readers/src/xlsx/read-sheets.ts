import type { ReadBatch, ReadContext } from '@rowpipe/core';
import type { SourceLocation } from '@rowpipe/files/disks';
import { type FileHeader, matchHeader } from '@rowpipe/readers/header';
import { SHEET_ROWS } from '@rowpipe/text/layout';
import { chooseSheet, continuationOf, noteOtherSheets } from './choose-sheet.ts';
import { openWorkbooks, type WorkbookOptions } from './open-workbooks.ts';
import { SheetTable, type SheetTableOptions } from './sheet-table.ts';
import type { Sheet, Workbook } from './workbook.ts';

interface SheetOptions extends WorkbookOptions, SheetTableOptions {
  readonly sheet?: string | number;
}

/** Called with each file's header. Gives the names to use for it. */
type OnHeader = (names: readonly string[], source: string) => readonly string[];

async function* readTable(
  workbook: Workbook,
  options: SheetOptions,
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

/** Reads the chosen sheet of each workbook at a location. */
export async function* readSheets(
  location: SourceLocation,
  options: SheetOptions,
  context: ReadContext,
): AsyncGenerator<ReadBatch> {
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
}
