import { invalidOption, isPlainObject, type ReadContext, type Row, showValue } from '@rowpipe/core';
import { type Cell, CoercionError, isDate } from '@rowpipe/databases/coercion';
import { columnOf, findColumn, type SqlColumn, type SqlDialect, type SqlTable } from '@rowpipe/databases/sql';

const OPERATORS = ['<', '<=', '>', '>=', '!='] as const;
type Operator = (typeof OPERATORS)[number];

/** Stands for the value while the condition is written, since a dialect may use it several times. */
const VALUE = '\0';

/** Writes conditions on one table, and collects their parameters. */
export class Comparisons {
  readonly #dialect: SqlDialect;
  readonly #table: SqlTable;
  readonly #parameters: unknown[];

  constructor(dialect: SqlDialect, table: SqlTable, parameters: unknown[]) {
    this.#dialect = dialect;
    this.#table = table;
    this.#parameters = parameters;
  }

  /** Whether an entry of `where` is such as `{ '>=': 10 }`. For a JSON column, an object is a value. */
  isComparison([name, wanted]: [string, unknown]): boolean {
    return isPlainObject(wanted) && columnOf(this.#table, name).type.kind !== 'json';
  }

  /** The conditions of such an entry. */
  of([name, wanted]: [string, unknown]): string[] {
    const column = columnOf(this.#table, name);
    const given = Object.entries(wanted as Row);
    if (given.length === 0 || given.some(([operator]) => !OPERATORS.includes(operator as Operator))) {
      throw invalidOption(
        'sqlReader',
        `where.${name} must be a value, a list, or an object of ${OPERATORS.join(', ')}`,
      );
    }
    return given.map(([operator, value]) => {
      const cell = value === null || value === undefined ? null : this.#dialect.coerce(column, {})(value);
      if (cell === null && value === null && operator === '!=') return `${this.#sqlOf(column)} is not null`;
      if (cell === null || cell instanceof CoercionError) {
        throw invalidOption('sqlReader', `where.${name}: ${showValue(value)} ${cell?.reason ?? 'cannot be compared'}`);
      }
      return this.#compare(column, operator as Operator, cell);
    });
  }

  /** The condition that leaves out what an incremental run has seen. Nothing if the server cannot tell that exactly. */
  since(since: ReadContext['since']): string[] {
    const column = since && findColumn(this.#table, since.field);
    if (!column || !(isDate(column.type) || ['integer', 'decimal'].includes(column.type.kind))) return [];
    const cell = this.#dialect.coerce(column, {})(since.value);
    if (cell === null || cell instanceof CoercionError) return [];
    const later = this.#compare(column, '>=', cell);
    return [column.nullable ? `(${later} or ${this.#sqlOf(column)} is null)` : later];
  }

  #sqlOf({ name }: SqlColumn): string {
    return `${this.#table.sql}.${this.#dialect.quote(name)}`;
  }

  #compare(column: SqlColumn, operator: Operator, cell: Cell): string {
    const dialect = this.#dialect;
    const stored = this.#sqlOf(column);
    const above = dialect.later(column, stored, VALUE);
    const below = dialect.later(column, VALUE, stored);
    const conditions: Record<Operator, string> = {
      '>': above,
      '<': below,
      '>=': `not (${below})`,
      '<=': `not (${above})`,
      // As in an exporter's `where`, a null differs from every value.
      '!=': `${stored} is null or ${above} or ${below}`,
    };
    return `(${conditions[operator].replaceAll(VALUE, () => dialect.bind(this.#parameters, cell, column))})`;
  }
}
