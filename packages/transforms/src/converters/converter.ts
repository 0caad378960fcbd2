import { type Awaitable, type ColumnType, invalidOption, isScalar, type Row, rejectRow, toText } from '@rowpipe/core';
import { isBlankText, isRow } from '../paths/index.ts';

/** Changes one value on import, and changes it back on export. Both may throw `rejectRow(…)`. */
export interface Converter<Out = unknown> {
  /** For messages. */
  readonly name?: string;
  /** The type of what it gives, for savers that create tables or typed cells. */
  readonly type?: ColumnType;
  /** Its inverse gives a value that converts to the same result, but not the original, as with a slug. */
  readonly lossy?: boolean;
  /** Called for null too, but not for an absent value. */
  convert(value: unknown, row: Readonly<Row>): Awaitable<Out>;
  /** Gives a source value that converts to this one; a list of them, where `fromAll` has several `columns`. */
  invert?(value: unknown, columns: number): unknown;
}

declare const sameType: unique symbol;
/** As a converter's output type: the type of its input. */
export interface SameType {
  readonly [sameType]: true;
}

/** Declared as a method, so that a function may state the narrower type that it knows its value to have. */
export type ConvertFunction<In = Row> = { call(value: unknown, row: Readonly<In>): unknown }['call'];

/** A step of a field's chain. A function has no inverse. */
export type Conversion<In = Row> = Converter | ConvertFunction<In>;

export function toConverter(conversion: unknown, owner: string): Converter {
  if (typeof conversion === 'function') {
    const name = conversion.name && conversion.name !== 'convert' ? `the function ${conversion.name}` : 'a function';
    return { name, convert: (value, row) => conversion(value, row) };
  }
  if (isRow(conversion) && typeof conversion.convert === 'function') return conversion as unknown as Converter;
  throw invalidOption(
    owner,
    'a converter must be a function, or an object with a convert method',
    'Write one such as convert.trim().',
  );
}

/** The text of one cell. A list or an object has none. */
export function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  if (isScalar(value)) return toText(value);
  throw rejectRow('is not a single value', { value, reasonCode: 'NOT_A_SINGLE_VALUE' });
}

/** For types other than text, in which an empty cell is null. */
export function unlessBlank<Out>(change: (value: unknown) => Out): (value: unknown) => Out | null {
  return (value) => (value === null || isBlankText(value) ? null : change(value));
}

/** Registered, so that one copy of rowpipe knows the converters of another. */
const PURE = Symbol.for('rowpipe.pure');

/** Marks a converter as one without side effects, which may therefore be given the values of a rejected row. */
export const markPure = <C extends object>(converter: C): C => Object.defineProperty(converter, PURE, { value: true });

export const isPure = (converter: object): boolean => PURE in converter;
