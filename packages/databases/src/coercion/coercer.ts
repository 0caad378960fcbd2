import { brand, type Facts } from '@rowpipe/core';

/** A value in the form that a column takes. `undefined` is absent. */
export type Cell = string | number | bigint | Uint8Array | null | undefined;

/** A row's cells, in the order of some columns. */
export type Cells = readonly Cell[];

/** Why a value does not fit, continuing the value: `is not a number`. */
export class CoercionError {
  readonly reason: string;
  readonly reasonCode: string;
  readonly facts: Facts | undefined;

  constructor(reason: string, reasonCode: string, facts?: Facts) {
    this.reason = reason;
    this.reasonCode = reasonCode;
    this.facts = facts;
  }
}
brand(CoercionError, 'CoercionError');

/** Turns a value other than null into a cell without changing it, or says why that cannot be done. */
export type Coercer = (value: unknown) => Cell | CoercionError;

/** Makes a coercer for a column that holds no text: spaces around text are dropped, and empty text is null. */
export function trimming(coerce: Coercer): Coercer {
  return (value) => {
    if (typeof value !== 'string') return coerce(value);
    const text = value.trim();
    return text === '' ? null : coerce(text);
  };
}

/** Changes the cells of a coercer into an engine's own form. */
export function thenCoerce(coerce: Coercer, next: (cell: string) => Cell | CoercionError): Coercer {
  return (value) => {
    const cell = coerce(value);
    return typeof cell === 'string' ? next(cell) : cell;
  };
}
