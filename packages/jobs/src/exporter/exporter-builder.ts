import { checkArgument, invalidOption, is, type Origin, type Row } from '@rowpipe/core';
import { isTargetLocation, type TargetLocation } from '@rowpipe/files/disks';
import { type Condition, type Join, OPERATORS, type Selection } from '@rowpipe/readers/database';
import { compileField, type FieldOptions } from '@rowpipe/transforms/mapping';
import { type FileOptions, JobBuilder, literal } from '../importer/index.ts';
import type { Model } from '../model/index.ts';
import { EXPORTER, type ExporterDefinition, type RowMaker } from './definition.ts';

type Conversions = FieldOptions['convert'];

/** The methods that describe an export. */
export class ExporterBuilder extends JobBuilder<ExporterDefinition> {
  constructor(definition: ExporterDefinition) {
    super(definition);
    Object.defineProperty(this, EXPORTER, { value: definition });
  }

  #field(owner: string, heading: string, field: FieldOptions): this {
    checkArgument(owner, 'the heading', heading, is.name);
    const target = literal(heading);
    compileField(target, field, owner);
    if (this.definition.entries.some((entry) => entry.kind === 'field' && entry.target === target)) {
      throw invalidOption(owner, `there is a column "${heading}" already`);
    }
    return this.withEntry({ kind: 'field', target, field });
  }

  #join(join: Join): this {
    checkArgument('join', 'the table and both columns', [join.table, join.left, join.right], is.names);
    return this.with({ joins: [...this.definition.joins, join] });
  }

  /** What to write, and its saver's options. In a project, a path starts at the config's folder. */
  toTarget(target: TargetLocation, options: FileOptions = {}): this {
    checkArgument('toTarget', 'the target', target, isTargetLocation);
    checkArgument('toTarget', 'the options', options, is.object);
    return this.with({ target, targetOptions: options });
  }

  /** Writes a column, or `table.column` of a join, under a heading and through post-processors. Without any, all. */
  column(column: string, heading: string = column, convert?: Conversions): this {
    return this.#field('column', heading, { from: column, convert });
  }

  /** Writes several columns: a list of names, or headings by column. */
  columns(columns: readonly string[] | Readonly<Record<string, string>>): this {
    checkArgument('columns', 'its argument', columns, is.either(is.list, is.object));
    const pairs: string[][] = Array.isArray(columns) ? columns.map((name) => [name]) : Object.entries(columns);
    return pairs.reduce((exporter, [column, heading]) => exporter.column(column, heading), this);
  }

  /** Writes a constant, or the result of a function of the stored row. */
  computed(heading: string, value: FieldOptions['value'], convert?: Conversions): this {
    return this.#field('computed', heading, { value, convert });
  }

  /** Reads only the rows with these values. A list means any of its values, and null means null. */
  where(values: Row): this;
  /** Reads only the rows that pass a comparison. */
  where(column: string, operator: Condition['operator'], value: unknown): this;
  where(first: string | Row, operator: Condition['operator'] = '=', value?: unknown): this {
    checkArgument('where', 'its first argument', first, is.either(is.name, is.object));
    checkArgument('where', 'the operator', operator, is.oneOf(...OPERATORS));
    const pairs: [string, unknown][] = typeof first === 'string' ? [[first, value]] : Object.entries(first);
    const added = pairs.map(([column, value]) => {
      if (value === undefined)
        throw invalidOption('where', `the value for ${column} is undefined; write null to match null`);
      return { column, operator, value };
    });
    return this.with({ conditions: [...this.definition.conditions, ...added] });
  }

  /** Joins an SQL table where two columns, each written `table.column`, are equal. */
  join(table: string, left: string, right: string): this {
    return this.#join({ kind: 'innerJoin', table, left, right });
  }

  /** As `join`, but keeps the rows that have no match. */
  leftJoin(table: string, left: string, right: string): this {
    return this.#join({ kind: 'leftJoin', table, left, right });
  }

  /** Columns, each optionally followed by ` desc`. By default the primary key. */
  orderBy(...columns: readonly string[]): this {
    checkArgument('orderBy', 'the columns', columns, is.names);
    return this.with({ orderBy: [...this.definition.orderBy, ...columns] });
  }

  /** Reads what `sqlReader` takes, or with the options of `mongoReader`, in place of `where`, `join` and `orderBy`. */
  fromQuery(query: NonNullable<Selection['query']>): this {
    checkArgument('fromQuery', 'the query', query, is.either(is.name, is.object, is.function));
    return this.with({ query });
  }

  /** Skips the stored rows for which the function is false. */
  filter(keep: (stored: Row, origin: Origin) => unknown): this {
    checkArgument('filter', 'its argument', keep, is.function);
    return this.with({ filters: [...this.definition.filters, keep] });
  }

  /** Makes the final row, or several or none, from the one that the columns give. Rows may differ in their fields. */
  rows(make: RowMaker): this {
    checkArgument('rows', 'its argument', make, is.function);
    return this.with({ rowMakers: [...this.definition.rowMakers, make] });
  }
}

export function emptyExporter(model: Model): ExporterDefinition {
  const lists = { entries: [], listeners: [], conditions: [], joins: [], orderBy: [], filters: [], rowMakers: [] };
  return { model, ...lists, run: {}, targetOptions: {} };
}
