import { type Batch, isPlainObject, type Shape } from '@rowpipe/core';

const amountWith = (mark: string, group: string): RegExp =>
  new RegExp(
    `^[-\\p{Sc} ]{0,3}(?:(?:\\d+|\\d{1,3}(?:[${group}\\s']\\d{3})+)[${mark}](?:\\d\\d?|\\d{4,}|-)|(?:0|\\d{4,})[${mark}]\\d{3})\\s?[\\p{Sc}%]?$`,
    'u',
  );
const WITH_COMMA = amountWith(',', '.');
const WITH_POINT = amountWith('.', ',');
const DOTTED_DATE = /^\d\d?\. ?\d\d?\. ?\d{4}(?!\d)/;

/** How many of a source's first rows are always looked at. */
const FIRST_ROWS = 100;

/** What the whole source, with the columns that are not saved as numbers, shows of its decimal mark. */
export class MarkEvidence {
  #comma = false;
  #point = false;
  /** Semicolons between cells, or dates with dots, which mostly go with a decimal comma. */
  #continental: boolean;
  #rows = 0;

  constructor({ delimiter }: Shape) {
    this.#continental = delimiter === ';';
  }

  /** Whether `1.250` may well be a thousand here. */
  get suggestsComma(): boolean {
    return this.#comma || (this.#continental && !this.#point);
  }

  /** Whether some value has a decimal comma. */
  get showsComma(): boolean {
    return this.#comma;
  }

  /** Looks at a batch's rows, if they are among the first. */
  addFirst({ rows, origins }: Batch<unknown>): void {
    for (let at = 0; at < rows.length && this.#rows < FIRST_ROWS; at++, this.#rows++) {
      this.add(origins[at]?.raw ?? rows[at]);
    }
  }

  add(row: unknown): void {
    if (this.#comma || !isPlainObject(row)) return;
    for (const text of Object.values(row)) {
      if (typeof text !== 'string') continue;
      this.#comma ||= WITH_COMMA.test(text);
      this.#point ||= WITH_POINT.test(text);
      this.#continental ||= DOTTED_DATE.test(text);
    }
  }
}
