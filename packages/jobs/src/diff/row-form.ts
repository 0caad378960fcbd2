import {
  type Column,
  type ColumnType,
  Decimal,
  type FieldFormats,
  getField,
  isScalar,
  JsonScalar,
  matchName,
  type Row,
  RowpipeError,
  type Shape,
  setField,
  suggestName,
} from '@rowpipe/core';
import { canonicalValue } from '@rowpipe/databases/canonical';
import { isDate, isNumber } from '@rowpipe/databases/coercion';
import { readBoolean, readDate, readNumber, readTime } from '@rowpipe/text/values';
import { pairNames } from '../table-set/index.ts';

/** 0 for A and 1 for B. */
export type Side = 0 | 1;

interface ComparedColumn {
  /** Its field on each side, once that side has shown one. */
  readonly fields: [string | undefined, string | undefined];
  readonly name: string;
  readonly type: ColumnType | undefined;
  readonly forms: readonly [Form, Form];
}

type Form = (value: unknown) => string | null;

const isTextual = (type: ColumnType | undefined): boolean => !type || ['text', 'enum', 'other'].includes(type.kind);

/** Reads a file's text as a column of this type would, but without a guess. Nothing leaves the text as it is. */
function readText(text: string, type: ColumnType, format: string | undefined): unknown {
  if (type.kind === 'boolean') return readBoolean(text);
  if (type.kind === 'time') return readTime(text);
  if (isNumber(type)) return format === '.' || format === ',' ? readNumber(text, format) : text;
  if (!isDate(type)) return undefined;
  if (format === 'dmy' || format === 'mdy') return readDate(text, format);
  const date = readDate(text, 'dmy');
  return date === readDate(text, 'mdy') ? date : undefined;
}

/** `own` is the type that the value's side declares. */
function formOf(type: ColumnType | undefined, own: ColumnType | undefined, format?: string): Form {
  const canonical = canonicalValue(type);
  if (own || !type || isTextual(type))
    return (value) => (value === null || value === undefined ? null : canonical(value));
  return (value) => {
    if (value === null || value === undefined || value === '') return null;
    return canonical(typeof value === 'string' ? (readText(value.trim(), type, format) ?? value) : value);
  };
}

/** The type that a value shows by itself, as one from JSON, a workbook or MongoDB does. */
function typeOfValue(value: unknown): ColumnType | undefined {
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal) return { kind: 'decimal' };
  if (typeof value === 'boolean') return { kind: 'boolean' };
  if (value instanceof Date) return { kind: 'instant' };
  return isScalar(value) && !(value instanceof JsonScalar) ? undefined : { kind: 'json' };
}

export interface FormSettings {
  readonly shapes: readonly Shape[];
  /** Each side's first batch, which shows the fields of a side that declares none. */
  readonly firstRows: readonly (readonly Row[])[];
  readonly formats: FieldFormats;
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
    const form = (own: Column | undefined): Form =>
      formOf(type, own?.type, Object(getField(this.#settings.formats, own?.name ?? name)).format);
    const column: ComparedColumn = { fields: [a?.name, b?.name], name, type, forms: [form(a), form(b)] };
    this.#columns.push(column);
    return column;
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
      const shown = column.type ? undefined : (typeOfValue(left) ?? typeOfValue(right));
      const [formA, formB] = shown ? [formOf(shown, undefined), formOf(shown, undefined)] : column.forms;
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
