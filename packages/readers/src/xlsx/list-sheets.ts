import { from } from '@rowpipe/core';
import { openSources, type SourceLocation } from '@rowpipe/files/disks';
import { identify } from '@rowpipe/readers/kinds';
import type { WorkbookOptions } from './open-workbooks.ts';

export interface ListedSheet {
  readonly name: string;
  readonly hidden: boolean;
}

/** The sheets of a workbook, in the order of their tabs. Any other file has none. */
export function listSheets(
  location: SourceLocation,
  options: WorkbookOptions = {},
  signal?: AbortSignal,
): Promise<ListedSheet[]> {
  return from<ListedSheet>({
    async *read(context) {
      const { openWorkbook, WORKBOOK_KINDS } = await import('./open-workbooks.ts');
      for await (const found of openSources(location, options, context)) {
        const { kind, file } = await identify(found);
        if (!kind || !WORKBOOK_KINDS.includes(kind)) return;
        for await (const { sheets } of openWorkbook(file, options, context)) {
          yield { rows: sheets.map(({ name, hidden }) => ({ name, hidden })) };
        }
        return;
      }
    },
  }).toArray({ signal });
}
