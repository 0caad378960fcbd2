import { CHANGES_SAMPLED, type Change, getField, pack, type Row } from '@rowpipe/core';
import type { SqlColumn } from '@rowpipe/databases/sql';
import type { Fields } from './columns/fields.ts';
import type { CoercedRow } from './table-job.ts';

/** Collects the first changes of a dry run. */
export class ChangeSample {
  readonly #fields: Fields;
  readonly #key: readonly SqlColumn[];
  readonly #left: Record<Change['action'], number>;

  constructor(dryRun: boolean, fields: Fields, key: readonly SqlColumn[]) {
    const room = dryRun ? CHANGES_SAMPLED : 0;
    this.#fields = fields;
    this.#key = key;
    this.#left = { insert: room, update: room, delete: room };
  }

  /** How many more changes of this kind are wanted. */
  room(action: Change['action']): number {
    return this.#left[action];
  }

  #keyOf(values: Row): Pick<Change, 'key'> {
    return this.#key.length === 0 ? {} : { key: Object.fromEntries(this.#key.map(({ name }) => [name, values[name]])) };
  }

  #take<T>(action: Change['action'], items: readonly T[]): T[] {
    const taken = items.slice(0, this.#left[action]);
    this.#left[action] -= taken.length;
    return taken;
  }

  inserts(rows: readonly CoercedRow[]): Change[] {
    return this.#take('insert', rows).map(({ row, origin }) => {
      const given = this.#fields.list.map(({ name, column }) => [column.name, getField(row, name)]);
      const after = Object.fromEntries(given.filter(([, value]) => value !== undefined));
      return { action: 'insert', line: origin.line ?? origin.record, ...this.#keyOf(after), after };
    });
  }

  /** Takes each row with what the database held before and after its update. */
  updates(rows: readonly (readonly [CoercedRow, Row, Row])[]): Change[] {
    return this.#take('update', rows).map(([{ origin }, before, after]) => {
      const names = Object.keys(after).filter((name) => pack(before[name]) !== pack(after[name]));
      const differing = (values: Row): Row => Object.fromEntries(names.map((name) => [name, values[name]]));
      const line = origin.line ?? origin.record;
      return { action: 'update', line, ...this.#keyOf(after), before: differing(before), after: differing(after) };
    });
  }

  deletes(stored: readonly Row[]): Change[] {
    return this.#take('delete', stored).map((before) => ({ action: 'delete', ...this.#keyOf(before), before }));
  }
}
