import {
  type Batch,
  fieldConflict,
  listOf,
  type Origin,
  positionOf,
  REJECT_FIELDS,
  type Row,
  RowpipeError,
  rejectRow,
  rowByRow,
  type Step,
  type StepContext,
  setField,
  type Transformed,
} from '@rowpipe/core';
import { textOf } from '../converters/index.ts';
import { fieldsWhere, isEmpty, requireRow, type Source } from '../paths/index.ts';
import { keyText } from './key-text.ts';
import { requiredSources } from './named-columns.ts';
import type { PivotOptions } from './pivot-options.ts';
import { SeenKeys } from './seen-keys.ts';

interface Group {
  readonly row: Row;
  readonly origin: Origin;
  count: number;
}

const batchOf = (groups: readonly Group[]): Batch => ({
  rows: groups.map(({ row }) => row),
  origins: groups.map(({ origin }) => origin),
});

/** `pivot` at work. An output row has the origin of its first input row. */
export class PivotStep implements Step<unknown, Row> {
  readonly #value: Source;
  readonly #name: Source | undefined;
  readonly #key: readonly Source[];
  readonly #prefix: string;
  readonly #batchSize: number;
  readonly #groups = new Map<string, Group>();
  /** Under `grouped`, the keys so far. */
  readonly #seen: SeenKeys | undefined;
  readonly #columns = new Set<string>();
  readonly #finished: Group[] = [];

  constructor({ from, nameFrom, key, prefix, grouped }: PivotOptions, { shape, batchSize }: StepContext) {
    [this.#value, this.#name] = requiredSources([from, ...listOf(nameFrom)], shape);
    this.#key = requiredSources(listOf(key), shape);
    this.#prefix = prefix ?? (nameFrom ? '' : from);
    this.#batchSize = batchSize;
    this.#seen = grouped ? new SeenKeys() : undefined;
  }

  salvage(input: unknown): Row {
    const row: Row = Object(input);
    if (this.#key.length === 0) {
      return fieldsWhere(
        row,
        (name) => name !== this.#value.name && name !== this.#name?.name && !REJECT_FIELDS.includes(name),
      );
    }
    const key: Row = {};
    for (const source of this.#key) {
      const value = source.read(row);
      if (value !== undefined) setField(key, source.name, value);
    }
    return key;
  }

  /** Gives whether the row was folded into an earlier one. */
  #add(row: Row, origin: Origin): boolean {
    const [value, name] = [this.#value.read(row), this.#name?.read(row)];
    if (this.#name && isEmpty(name))
      throw rejectRow('is needed to name a column', { field: this.#name.name, reasonCode: 'REQUIRED' });
    const fields = this.salvage(row);
    const key = keyText(fields);
    const known = this.#groups.get(key);
    const group = known ?? { row: fields, origin, count: 0 };
    if (this.#name || !isEmpty(value)) {
      const column = this.#prefix + (this.#name ? textOf(name) : group.count + 1);
      if (Object.hasOwn(group.row, column))
        throw fieldConflict(`is a second value for the column "${column}"`, this.#value.name, value, column);
      setField(group.row, column, value ?? null);
      group.count++;
      if (!this.#seen) this.#columns.add(column);
    }
    if (!known) this.#start(key, group);
    return known !== undefined;
  }

  #start(key: string, group: Group): void {
    if (this.#seen) {
      if (!this.#seen.set(key, 0)) {
        throw new RowpipeError('INVALID_OPTION', "pivot: this row's key came before, with other keys in between", {
          ...positionOf(group.origin),
          hint: 'Sort the source by the key, or leave out grouped.',
        });
      }
      this.#finished.push(...this.#groups.values());
      this.#groups.clear();
    }
    this.#groups.set(key, group);
  }

  async transform(batch: Batch<unknown>): Promise<Transformed> {
    const { rows, rejects } = await rowByRow(batch, (row, origin) => this.#add(requireRow(row), origin));
    return { ...batchOf(this.#finished.splice(0)), rejects, merged: rows.filter(Boolean).length };
  }

  *flush(): Generator<Transformed> {
    const groups = [...this.#groups.values()];
    for (const { row } of groups) {
      for (const column of this.#columns) if (!Object.hasOwn(row, column)) setField(row, column, null);
    }
    for (let start = 0; start < groups.length; start += this.#batchSize) {
      yield batchOf(groups.slice(start, start + this.#batchSize));
    }
  }
}
