import { inspect } from 'node:util';
import {
  getField,
  REJECT_FIELDS,
  type Row,
  RowpipeError,
  type RunContext,
  rejectRow,
  type Shape,
  unknownColumn,
} from '@rowpipe/core';
import { declaredType, type ParquetField, type ParquetType } from './parquet-type.ts';
import { plainValue } from './plain-value.ts';
import { type Encode, orNull, valueEncoder } from './value-encoder.ts';
import { ValueSurvey } from './value-survey.ts';

const MOST_COLUMNS = 16_384;

interface Slot {
  readonly name: string;
  /** With `encode`, where the source declares it. */
  readonly type?: ParquetType;
  readonly encode?: Encode;
  readonly survey: ValueSurvey;
}

/** A rejects file must take every row, so it describes a value that cannot be written. */
function anyPlainValue(value: unknown, field: string): unknown {
  try {
    return plainValue(value, field);
  } catch {
    return inspect(value, { depth: 100, maxStringLength: null, breakLength: Number.POSITIVE_INFINITY });
  }
}

/** The columns of a file, as the source declares them or as its rows show them. */
export class ParquetColumns {
  /** Every column and its type is known before the first row, so cells come out ready to be written. */
  readonly settled: boolean;
  readonly #slots: Slot[] = [];
  readonly #names = new Set<string>();
  readonly #chosen: boolean;
  readonly #plain: (value: unknown, field: string) => unknown;

  constructor({ columns: declared = [] }: Shape, chosen: readonly string[] | undefined) {
    const names = declared.map(({ name }) => name);
    const unknown = names.length > 0 ? chosen?.find((name) => !names.includes(name)) : undefined;
    if (unknown !== undefined) throw unknownColumn(`columns: the rows have no field "${unknown}"`, unknown, names);
    // A reject may hold anything, whatever its source declared.
    const holdsRejects = REJECT_FIELDS.every((name) => names.includes(name));
    for (const name of chosen ?? names) {
      this.#add(name, holdsRejects ? undefined : declaredType(declared[names.indexOf(name)]?.type));
    }
    this.#chosen = chosen !== undefined;
    this.#plain = holdsRejects ? anyPlainValue : plainValue;
    this.settled = this.#slots.length > 0 && this.#slots.every(({ type }) => type);
  }

  #add(name: string, type?: ParquetType): void {
    if (this.#names.add(name).size > MOST_COLUMNS) {
      throw new RowpipeError('LIMIT_EXCEEDED', `the rows have more than ${MOST_COLUMNS} fields`, {
        hint: 'Set columns.',
        facts: { options: ['columns'] },
      });
    }
    this.#slots.push({ name, type, encode: type && valueEncoder(type, name), survey: new ValueSurvey() });
  }

  /** A row's cells, one for each column so far, or its rejection. A rejected row has no say in columns or types. */
  cellsOf(row: Row): unknown[] {
    const cells = this.#slots.map(({ name, encode }) => {
      const value = this.#plain(getField(row, name), name) ?? null;
      return encode ? orNull(encode, value) : value;
    });
    const added: string[] = [];
    for (const field in row) {
      if (this.#chosen) break;
      const value = this.#names.has(field) ? undefined : row[field];
      if (value === undefined || (this.settled && value === null)) continue;
      if (this.settled) {
        throw rejectRow('has no column in the file', {
          field,
          value,
          code: 'COLUMN_MISMATCH',
          reasonCode: 'UNKNOWN_COLUMN',
        });
      }
      added.push(this.#plain(field, field) as string);
      cells.push(this.#plain(value, field));
    }
    if (this.settled) return cells;
    for (const name of added) this.#add(name);
    this.#slots.forEach(({ type, survey }, index) => {
      if (!type) survey.add(cells[index]);
    });
    return cells;
  }

  /** The final columns, and what encodes the cells that were taken before their types were known. */
  settle(context: RunContext): { fields: ParquetField[]; encode(cells: readonly unknown[]): unknown[] } {
    const fields = this.#slots.map(({ name, type, survey }) => {
      const message = `no one Parquet type holds the values of ${name}, so they were written as text or JSON`;
      const onMixed = (): void =>
        context.notice(message, undefined, { code: 'STORED_AS_TEXT', facts: { field: name } });
      return { name, type: type ?? survey.type(onMixed) };
    });
    const encoders = fields.map(
      ({ name, type }, index): Encode => (this.#slots[index].type ? (cell) => cell : valueEncoder(type, name)),
    );
    return { fields, encode: (cells) => encoders.map((encode, index) => orNull(encode, cells[index])) };
  }
}
