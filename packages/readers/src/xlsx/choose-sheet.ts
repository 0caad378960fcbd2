import { matchName, RowpipeError, type RunContext, suggestName } from '@rowpipe/core';
import { isBlank } from '@rowpipe/readers/header';
import { continuationName } from '@rowpipe/text/layout';
import type { Sheet, Workbook } from './workbook.ts';

const MOST_NAMED = 10;
/** A sheet with this many lines of text or fewer, and no two cells side by side, may be a cover. */
const MOST_COVER_ROWS = 10;

async function contentOf(workbook: Workbook, sheet: Sheet): Promise<'nothing' | 'note' | 'table'> {
  let count = 0;
  for await (const rows of workbook.rows(sheet)) {
    for (const { cells } of rows) {
      const filled = cells.filter((cell) => !isBlank(cell)).length;
      if (filled > 1 || (filled === 1 && ++count > MOST_COVER_ROWS)) return 'table';
    }
  }
  return count === 0 ? 'nothing' : 'note';
}

function findSheet({ name: source, sheets }: Workbook, wanted: string | number): Sheet {
  const names = sheets.map(({ name }) => name);
  const named = typeof wanted === 'string' ? matchName(wanted, names) : undefined;
  // A position from the command line is text.
  const position = /^\d+$/.test(String(wanted)) ? Number(wanted) : 0;
  const visible = sheets.filter(({ hidden }) => !hidden);
  const sheet = named === undefined ? visible[position - 1] : sheets[names.indexOf(named)];
  if (sheet) return sheet;
  throw new RowpipeError('NOT_FOUND', `there is no sheet ${JSON.stringify(wanted)}`, {
    source,
    hint: suggestName(String(wanted), names),
  });
}

/** The sheet that was asked for, or else the first visible one that holds data. */
export async function chooseSheet(workbook: Workbook, wanted: string | number | undefined): Promise<Sheet> {
  if (wanted !== undefined) return findSheet(workbook, wanted);
  const visible = workbook.sheets.filter(({ hidden }) => !hidden);
  let note: Sheet | undefined;
  for (const sheet of visible.length > 1 ? visible : []) {
    const content = await contentOf(workbook, sheet);
    if (content === 'note') note ??= sheet;
    if (content !== 'table') continue;
    if (!note) return sheet;
    const message = `the sheet "${note.name}" may be a short list, or a cover for the table in "${sheet.name}"`;
    throw new RowpipeError('AMBIGUOUS_INPUT', message, {
      source: workbook.name,
      hint: 'Set sheet.',
      facts: { sheets: visible.map(({ name }) => name), options: ['sheet'] },
    });
  }
  return note ?? visible[0] ?? workbook.sheets[0];
}

/** The sheet that holds the nth part of a table which starts on `first`, if there is one. */
export function continuationOf({ sheets }: Workbook, first: Sheet, part: number): Sheet | undefined {
  const name = continuationName(first.name, part);
  return sheets.find((sheet) => sheet.name === name);
}

/** Reports the sheets that hold data and were not read. */
export async function noteOtherSheets(workbook: Workbook, read: readonly Sheet[], context: RunContext): Promise<void> {
  const others: string[] = [];
  /** The visible ones that hold data, for a caller that offers the choice. */
  const sheets: string[] = [];
  for (const sheet of workbook.sheets) {
    if (!read.includes(sheet) && (await contentOf(workbook, sheet)) === 'nothing') continue;
    if (!sheet.hidden) sheets.push(sheet.name);
    if (read.includes(sheet) || others.length > MOST_NAMED) continue;
    others.push(others.length === MOST_NAMED ? 'more' : `"${sheet.name}"${sheet.hidden ? ' (hidden)' : ''}`);
  }
  if (others.length === 0) return;
  context.notice(
    `the sheet "${read[0].name}" was read, but not ${others.join(', ')}; set sheet to read another`,
    undefined,
    { code: 'SHEET_CHOSEN', facts: { sheet: read[0].name, sheets, options: ['sheet'] } },
  );
}
