import { is, type OptionChecks, type Row, type StepContext, type Transformer } from '@rowpipe/core';
import type { Table } from '@rowpipe/databases/contracts';
import { isSteps, type Nest, NestedSteps } from './nested-steps.ts';
import { columnNames, columnsOf } from './schema.ts';

/** The options of the steps that nest stored rows in the rows that pass. */
export interface EmbedOptions {
  /** The columns of each nested object. `true` means all, but for generated ids and the link to the outer row. */
  readonly columns?: true | readonly string[];
  /** Steps for the nested rows, such as `unrelate` or `embedChildren`. They see every column. */
  readonly through?: readonly Transformer[];
}

export const EMBED_OPTIONS: OptionChecks<EmbedOptions> = {
  columns: is.either(is.oneOf(true), is.listOf(is.name)),
  through: isSteps,
};

/** Turns stored rows into nested objects. */
export class Embedding {
  readonly steps: NestedSteps;
  /** The columns to read; all, if it is missing. */
  readonly reads: readonly string[] | undefined;
  readonly #shows: (field: string) => boolean;

  /** `implied` columns, such as the link to the outer row, are left out unless they are asked for. */
  static async open(
    field: string,
    table: Table,
    { columns, through = [] }: EmbedOptions,
    implied: readonly string[],
    context: StepContext,
  ): Promise<Embedding> {
    const all = columnNames(table);
    const shape = {
      source: table.name,
      columns: all.length > 0 ? table.columns.map(({ name, type }) => ({ name, type })) : undefined,
    };
    const listed = Array.isArray(columns) ? columnsOf(table, columns) : undefined;
    const generated = table.columns.filter((column) => column.autoIncrement || column.computed).map(({ name }) => name);
    const hidden = new Set(listed ? all.filter((name) => !listed.includes(name)) : [...generated, ...implied]);
    const steps = await NestedSteps.open(field, through, { ...context, shape });
    if (listed && through.length === 0) return new Embedding(steps, listed, (name) => listed.includes(name));
    return new Embedding(steps, undefined, (name) => !hidden.has(name));
  }

  private constructor(steps: NestedSteps, reads: readonly string[] | undefined, shows: (field: string) => boolean) {
    this.steps = steps;
    this.reads = reads?.length ? reads : undefined;
    this.#shows = shows;
  }

  async apply(nests: readonly Nest[]): Promise<void> {
    await this.steps.apply(nests);
    const trim = (row: Row): Row => Object.fromEntries(Object.entries(row).filter(([name]) => this.#shows(name)));
    for (const nest of nests) nest.rows = nest.rows.map(trim);
  }
}
