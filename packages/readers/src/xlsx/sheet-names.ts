import { from, type ReadContext } from '@rowpipe/core';
import type { SourceLocation } from '@rowpipe/files/disks';
import { SHEET_ROWS } from '@rowpipe/text/layout';
import { continuationOf } from './choose-sheet.ts';
import type { WorkbookOptions } from './open-workbooks.ts';
import type { Sheet, Workbook } from './workbook.ts';

async function isFull(workbook: Workbook, sheet: Sheet): Promise<boolean> {
  for await (const rows of workbook.rows(sheet)) if (rows.at(-1)?.line === SHEET_ROWS) return true;
  return false;
}

/** The visible sheets on which a table starts, which leaves out those that continue a full one, and the hidden ones. */
export async function sheetNames(
  location: SourceLocation,
  options: WorkbookOptions,
  signal: AbortSignal | undefined,
): Promise<{ tables: string[]; hidden: string[] }> {
  const { openWorkbooks } = await import('./open-workbooks.ts');
  const sheets = new Set<Sheet>();
  const read = async function* (context: ReadContext): AsyncGenerator<{ rows: [] }> {
    for await (const workbook of openWorkbooks(location, options, context)) {
      for (const sheet of workbook.sheets) sheets.add(sheet);
      for (const first of workbook.sheets) {
        for (let [last, part] = [first, 2]; ; part++) {
          const next = continuationOf(workbook, first, part);
          if (!next || !(await isFull(workbook, last))) break;
          sheets.delete(next);
          last = next;
        }
      }
      yield { rows: [] };
    }
  };
  await from({ read }).count({ signal });
  const names = (hidden: boolean): string[] => [
    ...new Set([...sheets].filter((sheet) => sheet.hidden === hidden).map(({ name }) => name)),
  ];
  return { tables: names(false), hidden: names(true) };
}
