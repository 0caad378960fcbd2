import { brand } from './brand.ts';

/**
 * A JSON column's value when that is a bare string or JSON's `null`. Unwrapped, the first would be taken for
 * JSON text on its way into another JSON column, and the second for SQL's NULL.
 */
export class JsonScalar {
  readonly value: string | null;

  constructor(value: string | null) {
    this.value = value;
  }

  /** The value as JSON text. */
  toString(): string {
    return JSON.stringify(this.value);
  }

  toJSON(): string | null {
    return this.value;
  }
}
brand(JsonScalar, 'JsonScalar');
