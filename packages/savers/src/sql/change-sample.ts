import { type Change, changePosition, changesWanted, getField, pack, type Row, type SaveContext } from '@rowpipe/core';
import type { SqlColumn } from '@rowpipe/databases/sql';
import type { Fields } from './columns/fields.ts';
import type { CoercedRow } from './table-job.ts';

/** Collects the first changes of a dry run. */
export class ChangeSample {
  readonly #context: SaveContext;
  readonly #fields: Fields;
  readonly #key: readonly SqlColumn[];
  readonly #left: Record<Change['action'], number>;

  constructor(context: SaveContext, fields: Fields, key: readonly SqlColumn[]) {
    const room = (action: Change['action']): number => changesWanted(context, action);
    this.#context = context;
    this.#fields = fields;
    this.#key = key;
    this.#left = { insert: room('insert'), update: room('update'), delete: room('delete') };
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
      return { action: 'insert', ...changePosition(this.#context, origin), ...this.#keyOf(after), after };
    });
  }

  /** Takes each row with what the database held before and after its update. */
  updates(rows: readonly (readonly [CoercedRow, Row, Row])[]): Change[] {
    return this.#take('update', rows).map(([{ origin }, before, after]) => {
      const names = Object.keys(after).filter((name) => pack(before[name]) !== pack(after[name]));
      const differing = (values: Row): Row => Object.fromEntries(names.map((name) => [name, values[name]]));
      const where = { ...changePosition(this.#context, origin), ...this.#keyOf(after) };
      return { action: 'update', ...where, before: differing(before), after: differing(after) };
    });
  }

  /** A row of which only links or children change is a poor sample, but it belongs to a full list. */
  associationUpdates({ origin }: CoercedRow): Change[] {
    if (!this.#context.dryRun || !this.#context.allChanges) return [];
    return [{ action: 'update', ...changePosition(this.#context, origin), before: {}, after: {} }];
  }

  deletes(stored: readonly Row[]): Change[] {
    return this.#take('delete', stored).map((before) => ({ action: 'delete', ...this.#keyOf(before), before }));
  }
}
