import type { RunContext } from '@rowpipe/core';
import type { TableView } from '@rowpipe/databases/contracts';
import type { TableOptions } from './table-options.ts';

/** The view of its table on which a saver works. */
export const saverView = (owner: string, { matchWhere, insertDefaults, touch }: TableOptions): TableView => ({
  owner,
  where: matchWhere,
  insertDefaults,
  touch,
});

/** The source's own times, as in an export, would make every row differ from the stored one. */
export function noteTouchedField({ notice }: RunContext, field: string, column: string): void {
  notice(`field "${field}" is ignored: touch sets column ${column}`, undefined, {
    code: 'TOUCHED_COLUMN_IGNORED',
    facts: { field, column },
  });
}
