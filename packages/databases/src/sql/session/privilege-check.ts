import { columnNames } from '../columns.ts';
import type { Connection } from '../connection.ts';
import { accessOf, privilegeError, type TableAccess } from '../privileges.ts';
import type { SqlTable } from '../table.ts';

/** Throws, with the `GRANT` statements to run, unless the account may do this to a table. */
export type PrivilegeCheck = (table: SqlTable, access: Partial<TableAccess>) => Promise<void>;

/** A check that asks the server about each kind of access once. */
export function privilegeCheck(connection: Connection, source: string): PrivilegeCheck {
  const allowed = new Set<string>();
  return async (table, part) => {
    const access = accessOf(part);
    const { select, insert, update, ...others } = access;
    const key = JSON.stringify([table.sql, [select, insert, update].map(columnNames), others]);
    if (allowed.has(key)) return;
    const grants = (await connection.missingGrants?.(table, access)) ?? [];
    if (grants.length > 0) throw privilegeError(table, grants, source);
    allowed.add(key);
  };
}
