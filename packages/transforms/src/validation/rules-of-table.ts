import type { ColumnType } from '@rowpipe/core';
import { integerRange } from '@rowpipe/databases/coercion';
import type { Table, TableColumn } from '@rowpipe/databases/contracts';
import type { Rules } from './rule.ts';

function decimalRules({ precision, scale = 0, unsigned }: Extract<ColumnType, { kind: 'decimal' }>): string[] {
  if (precision === undefined || scale < 0) return unsigned ? ['numeric', 'min:0'] : ['numeric'];
  const most = `${'9'.repeat(precision)}e-${scale}`;
  return [`decimal:0,${scale}`, `min:${unsigned ? 0 : `-${most}`}`, `max:${most}`];
}

function rulesOfType(type: ColumnType): string[] {
  switch (type.kind) {
    case 'text':
      return type.length === undefined ? [] : [`max:${type.length}`];
    case 'integer': {
      const [least, most] = integerRange(type);
      return ['integer', `min:${least}`, `max:${most}`];
    }
    case 'decimal':
      return decimalRules(type);
    case 'float':
      return ['numeric'];
    case 'boolean':
    case 'uuid':
      return [type.kind];
    case 'date':
    case 'datetime':
    case 'instant':
      return ['date'];
    case 'enum':
      return [`in:${type.values.map((value) => `"${value.replaceAll('"', '""')}"`).join(',')}`];
    default:
      return [];
  }
}

function presenceOf({ name, nullable, hasDefault, autoIncrement }: TableColumn, table: Table): string[] {
  if (nullable || hasDefault || autoIncrement) return ['nullable'];
  // A later step, such as `relate`, may still fill it.
  return table.foreignKeys.some(({ columns }) => columns.includes(name)) ? ['sometimes', 'required'] : ['required'];
}

/** The rules that a table's columns imply, by column. */
export function rulesOfTable(table: Table): Rules {
  const columns = table.columns.filter(({ computed }) => !computed);
  return Object.fromEntries(
    columns.map((column) => [column.name, [...presenceOf(column, table), ...rulesOfType(column.type)]]),
  );
}
