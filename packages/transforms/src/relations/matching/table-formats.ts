import type { RunContext, Shape } from '@rowpipe/core';
import { CoercionError } from '@rowpipe/databases/coercion';
import type { Table, TableColumn } from '@rowpipe/databases/contracts';
import { RunFormats } from '@rowpipe/databases/formats';
import type { Key } from './keys.ts';

/** Whether the rows declare a type for a field, whose text is then in the standard form already. */
export function isTyped({ columns }: Shape, field: string | undefined): boolean {
  return (columns?.find(({ name }) => name === field)?.type?.kind ?? 'text') !== 'text';
}

/** Reads the source's values for the columns of a related table, as the run's saver reads those for its own. */
export class TableFormats {
  readonly #source: RunFormats;
  readonly #columns: ReadonlyMap<string, TableColumn>;
  readonly #typed: ReadonlySet<string>;

  /** `typed` are the columns whose values come from fields with a declared type. */
  static async open(table: Table, typed: readonly string[], context: RunContext): Promise<TableFormats> {
    return new TableFormats(await RunFormats.of(context), table, typed);
  }

  private constructor(source: RunFormats, table: Table, typed: readonly string[]) {
    this.#source = source;
    this.#columns = new Map(table.columns.filter(RunFormats.concerns).map((column) => [column.name, column]));
    this.#typed = new Set(typed);
  }

  /** The standard form, or a `CoercionError`. */
  value(name: string, value: unknown): unknown {
    const column = this.#columns.get(name);
    return column ? this.#source.read(column, value, this.#typed.has(name)) : value;
  }

  /** Gives the very key that it was given if that needs no change. */
  key(names: readonly string[], key: Key): Key | CoercionError {
    let standard = key;
    for (let at = 0; at < names.length; at++) {
      const value = this.value(names[at], key[at]);
      if (value instanceof CoercionError) return value;
      if (value !== key[at]) standard = standard.with(at, value);
    }
    return standard;
  }

  /** For a key whose wrong format is reported elsewhere: it then matches nothing. */
  keyOrNulls(names: readonly string[], key: Key): Key {
    const standard = this.key(names, key);
    return standard instanceof CoercionError ? names.map(() => null) : standard;
  }
}
