import type { Cell } from '../coercion/index.ts';
import { RowError } from '../contracts/index.ts';
import type { Connection, SqlColumn, SqlTable } from '../sql/index.ts';
import { cellText } from '../sql/index.ts';
import { postgresDialect } from './postgres-dialect.ts';
import { postgresError } from './postgres-errors.ts';
import { literal } from './postgres-settings.ts';

/** A block of PL/pgSQL has neither parameters nor a result, so both pass through this setting of the transaction. */
const SETTING = "'rowpipe.rows'";

type Fault = [index: number, code: string, message: string, detail: string, column: string, constraint: string];

function loopOver(table: SqlTable, columns: readonly SqlColumn[]): string {
  const values = columns.map((column, at) => `(rowpipe.cells ->> ${at})::${column.unbounded ?? column.declared}`);
  return `declare rowpipe record; rowpipe_message text; rowpipe_detail text; rowpipe_column text; rowpipe_constraint text;
    rowpipe_faults json[] := '{}';
  begin
    for rowpipe in select * from jsonb_array_elements(current_setting(${SETTING})::jsonb) with ordinality r (cells, n) loop
      begin
        ${postgresDialect.insert(table, columns, `values (${values.join(', ')})`)};
        if not found then raise 'the row was discarded'; end if;
      exception when integrity_constraint_violation then
        get stacked diagnostics rowpipe_message = message_text, rowpipe_detail = pg_exception_detail,
          rowpipe_column = column_name, rowpipe_constraint = constraint_name;
        rowpipe_faults := rowpipe_faults ||
          json_build_array(rowpipe.n - 1, sqlstate, rowpipe_message, rowpipe_detail, rowpipe_column, rowpipe_constraint);
      end;
    end loop;
    perform set_config(${SETTING}, to_json(rowpipe_faults)::text, true);
  end`;
}

/** `Connection.insertEach`. The loop runs in the server, which also keeps the errors out of its log. */
export async function insertEach(
  connection: Pick<Connection, 'query'>,
  table: SqlTable,
  columns: readonly SqlColumn[],
  rows: readonly (readonly Cell[])[],
): Promise<(RowError | undefined)[]> {
  const texts = rows.map((cells) => cells.map((cell) => (cell === null || cell === undefined ? null : cellText(cell))));
  await connection.query(`select 1 from set_config(${SETTING}, $1, true)`, [JSON.stringify(texts)]);
  const result = await connection.query(`do ${literal(loopOver(table, columns))}; select current_setting(${SETTING})`);
  const rowErrors = new Array<RowError | undefined>(rows.length).fill(undefined);
  for (const [index, code, message, detail, column, constraint] of JSON.parse(result.rows[0][0] as string) as Fault[]) {
    const fault = { message, severity: 'ERROR', code, detail, column: column || undefined, constraint };
    const error = postgresError(fault, table.name);
    if (!(error instanceof RowError)) throw error;
    rowErrors[index] = error;
  }
  return rowErrors;
}
