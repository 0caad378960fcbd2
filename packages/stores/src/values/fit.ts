import { brand } from '@rowpipe/core';

/** A value in the form that a column takes. `undefined` is absent. */
export type Cell = string | number | bigint | Uint8Array | null | undefined;

/** Why a value does not fit, continuing the value: `is not a number`. */
export class Misfit {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}
brand(Misfit, 'Misfit');

/** Turns a value other than null into a cell without changing it, or says why that cannot be done. */
export type Fit = (value: unknown) => Cell | Misfit;

/** Makes a fit for a column that holds no text: spaces around text are dropped, and empty text is null. */
export function trimming(fit: Fit): Fit {
  return (value) => {
    if (typeof value !== 'string') return fit(value);
    const text = value.trim();
    return text === '' ? null : fit(text);
  };
}

/** Changes the cells of a fit into an engine's own form. */
export function thenFit(fit: Fit, next: (cell: string) => Cell | Misfit): Fit {
  return (value) => {
    const cell = fit(value);
    return typeof cell === 'string' ? next(cell) : cell;
  };
}
