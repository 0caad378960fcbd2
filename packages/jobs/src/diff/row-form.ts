import {
  type Column,
  type ColumnType,
  type FieldFormats,
  getField,
  matchName,
  type Row,
  RowpipeError,
  type Shape,
  setField,
  suggestName,
} from '@rowpipe/core';
import type { StatedFormats } from '@rowpipe/databases/formats';
import { pairNames } from '../table-set/index.ts';
import { isTextual, typeOfValue, type ValueForm, valueForm } from './value-form.ts';

/** 0 for A and 1 for B. */
export type Side = 0 | 1;
const SIDES = [0, 1] as const;

interface ComparedColumn {
  /** Its field on each side, once that side has shown one. */
  readonly fields: [string | undefined, string | undefined];
  readonly name: string;
  readonly type: ColumnType | undefined;
  readonly forms: readonly [ValueForm, ValueForm];
}

export interface FormSettings {
  readonly shapes: readonly Shape[];
  /** Each side's first batch, which shows the fields of a side that declares none. */
  readonly firstRows: readonly (readonly Row[])[];
  readonly formats: FieldFormats;
  readonly stated: StatedFormats;
  /** B was copied from A, so a value that A's row does not have is B's own business. */
  readonly afterCopy: boolean;
}

/** Pairs the columns of two sources, and writes the rows of either in the canonical form. */
export class RowForm {
  /** The columns that only one side has, which are not compared. */
  readonly unpaired: [string[], string[]] = [[], []];
  readonly #columns: ComparedColumn[] = [];
  readonly #settings: FormSettings;
  /** For a side that declares no columns: the fields that it has shown. */
  readonly #seen: (Set<string> | undefined)[];
  #key: readonly ComparedColumn[] = [];

  constructor(settings: FormSettings) {
    const { shapes, firstRows } = settings;
    const [a, b] = shapes.map(({ columns }) => (columns?.length ? columns : undefined));
    this.#settings = settings;
    this.#seen = [a, b].map((columns) => (columns ? undefined : new Set()));
    if (a && b) {
      const names = [a, b].map((columns) => columns.map(({ name }) => name));
      const pairs = pairNames(names[0], names[1]);
      for (const column of a) {
        const partner = b.find(({ name }) => name === pairs.get(column.name));
        if (partner) this.#add(column, partner);
      }
      this.unpaired = [
        names[0].filter((name) => !pairs.has(name)),
        names[1].filter((name) => ![...pairs.values()].includes(name)),
      ];
    } else {
      for (const column of a ?? []) this.#add(column, undefined);
      for (const column of b ?? []) this.#add(undefined, column);
    }
    // MongoDB's side comes last, so that it is known whether the other has an `_id`.
    for (const side of shapes[0].extendedJson ? ([1, 0] as const) : ([0, 1] as const)) {
      for (const row of firstRows[side]) this.#learn(row, side);
    }
  }

  #add(a: Column | undefined, b: Column | undefined, name = (a ?? b)?.name as string): ComparedColumn {
    const type = isTextual(a?.type) ? (b?.type ?? a?.type) : a?.type;
    const { afterCopy } = this.#settings;
    // A saver reads the text of a typed source as it does that of a file.
    const parsesA = afterCopy ? isTextual(a?.type) : !a?.type;
    const forms = [
      this.#form(0, type, a?.name ?? name, parsesA, b?.type),
      this.#form(1, type, b?.name ?? name, !b?.type, b?.type ? undefined : a?.type),
    ] as const;
    const column: ComparedColumn = { fields: [a?.name, b?.name], name, type, forms };
    this.#columns.push(column);
    return column;
  }

  #form(
    side: Side,
    type: ColumnType | undefined,
    field: string,
    parsesText: boolean,
    convertsTo?: ColumnType,
  ): ValueForm {
    const { stated, formats, shapes } = this.#settings;
    const { format } = Object(getField(formats, field));
    return valueForm(type, { parsesText, convertsTo, shape: shapes[side], stated, format });
  }

  #find(name: string): ComparedColumn | undefined {
    const shared = this.#columns.filter(({ fields }) =>
      fields.every((field, side) => field !== undefined || this.#seen[side]?.size === 0),
    );
    const found = matchName(
      name,
      shared.map((column) => column.name),
    );
    return shared.find((column) => column.name === found);
  }

  /** Whether both sides have the column. A side without rows or columns has any. */
  has(name: string): boolean {
    return this.#columns.length === 0 || this.#find(name) !== undefined;
  }

  useKey(key: readonly string[]): void {
    const missing = key.find((name) => !this.has(name));
    if (missing !== undefined) {
      const names = this.#columns.map(({ name }) => name).filter((name) => this.has(name));
      throw new RowpipeError('COLUMN_MISMATCH', `the key "${missing}" is not a column of both sides`, {
        hint: suggestName(missing, names),
      });
    }
    this.#key = key.flatMap((name) => this.#find(name) ?? []);
  }

  #learn(row: Row, side: Side): void {
    const seen = this.#seen[side];
    if (!seen) return;
    const { shapes } = this.#settings;
    for (const field in row) {
      if (seen.has(field)) continue;
      seen.add(field);
      const free = this.#columns.filter(
        ({ fields, name }) => fields[side] === undefined && (name === field || !Object.hasOwn(row, name)),
      );
      // MongoDB gives every document an `_id`, which says nothing where the other side has none.
      const isOwnId = field === '_id' && shapes[side].extendedJson && !shapes[1 - side].extendedJson;
      const name = isOwnId
        ? field
        : matchName(
            field,
            free.map((column) => column.name),
          );
      const column = free.find((one) => one.name === name);
      if (!column && isOwnId) continue;
      if (column || this.#seen[1 - side]) (column ?? this.#add(undefined, undefined, field)).fields[side] = field;
      else this.unpaired[side].push(field);
    }
  }

  /** Equal for equal rows. It leaves out the nulls at its end, so it does not change when a later row adds a field. */
  textOf(row: Row, side: Side): string {
    this.#learn(row, side);
    const { afterCopy } = this.#settings;
    const cells = this.#columns.map((column) =>
      afterCopy && column.fields[0] === undefined ? null : column.forms[side](valueIn(row, side, column)),
    );
    while (cells.at(-1) === null) cells.pop();
    return JSON.stringify(cells);
  }

  /** Nothing if there is no key. */
  keyTextOf(row: Row, side: Side): string | undefined {
    if (this.#key.length === 0) return undefined;
    return JSON.stringify(this.#key.map((column) => column.forms[side](valueIn(row, side, column))));
  }

  keyOf(row: Row, side: Side): Row {
    return pick(row, side, this.#key);
  }

  /** The values in which two rows differ. Nothing if they are only written differently. */
  changes(a: Row, b: Row): { a: Row; b: Row } | undefined {
    const differing = this.#columns.filter((column) => {
      const [left, right] = [valueIn(a, 0, column), valueIn(b, 1, column)];
      if (left === undefined && this.#settings.afterCopy) return false;
      const own = typeOfValue(left) ?? typeOfValue(right);
      // A text column may hold a document, whose fields can be in any order.
      const shown = !column.type || (isTextual(column.type) && own?.kind === 'json') ? own : undefined;
      const [formA, formB] = shown ? SIDES.map((side) => this.#form(side, shown, column.name, true)) : column.forms;
      return formA(left) !== formB(right);
    });
    return differing.length > 0 ? { a: pick(a, 0, differing), b: pick(b, 1, differing) } : undefined;
  }
}

function valueIn(row: Row, side: Side, { fields }: ComparedColumn): unknown {
  const field = fields[side];
  return field === undefined ? undefined : getField(row, field);
}

function pick(row: Row, side: Side, columns: readonly ComparedColumn[]): Row {
  const picked: Row = {};
  for (const column of columns) setField(picked, column.name, valueIn(row, side, column) ?? null);
  return picked;
}
