import { RowError } from '../../contracts/index.ts';
import type { SqlTable } from '../table.ts';
import type { StatementContext } from './statement-context.ts';

const DISCARDED = 'a trigger or rule discarded the row';

const leftAlone = (reason: string): RowError =>
  new RowError([{ code: 'CONSTRAINT_VIOLATION', reason, reasonCode: 'DISCARDED_BY_SERVER' }]);

/** Runs an insert, which gives the server's count. Throws if a trigger or rule swallowed a row without an error. */
export async function insertAll(
  { connection }: StatementContext,
  table: SqlTable,
  sent: number,
  insert: () => Promise<number>,
): Promise<void> {
  const before = table.routesRows ? await connection.routedRows?.(table) : undefined;
  const stored = await insert();
  if (stored >= sent || table.isView) return;
  const routed = before === undefined ? 0 : Number(await connection.routedRows?.(table)) - before;
  if (stored + routed < sent) throw leftAlone(DISCARDED);
}

/** Throws if the server updated fewer rows than were sent. It does not count what a view's trigger does. */
export function checkUpdated(table: SqlTable, updated: number, sent: number): void {
  if (updated >= sent || (table.isView && table.hasTriggers)) return;
  throw leftAlone(table.hasTriggers ? DISCARDED : 'a policy or rule kept the stored row from being updated');
}

/** Reports the rows that are still there after a statement that should have deleted them. */
export function noteRowsLeft(session: StatementContext, { name }: SqlTable, count: number): void {
  if (count === 0) return;
  const message = `a policy, trigger or rule kept ${count} ${count === 1 ? 'row' : 'rows'} of table ${name} from being deleted`;
  session.notice(message, undefined, { code: 'ROWS_NOT_DELETED', facts: { table: name, count } });
}
