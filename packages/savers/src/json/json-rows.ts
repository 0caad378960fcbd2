import { is, isPlainObject, type OptionChecks, REJECT_FIELDS, type Shape } from '@rowpipe/core';
import { stringifyJson } from '@rowpipe/core/json';
import { FILE_OPTIONS, type FileOptions, type TextEncoding } from '@rowpipe/savers/file';

/** What the JSON and NDJSON savers have in common. */
export interface JsonOptions extends FileOptions {
  /** Writes MongoDB's Extended JSON, which keeps the types that JSON lacks. By default when the source is MongoDB. */
  readonly extendedJson?: boolean;
}

export const JSON_OPTIONS: OptionChecks<JsonOptions> = { ...FILE_OPTIONS, extendedJson: is.boolean };

const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
const isReject = (row: unknown): boolean => isPlainObject(row) && REJECT_FIELDS.every((name) => name in row);

/** Gives the function that makes a row into one line of JSON, which the encoding can hold. */
export function jsonRows(options: JsonOptions, shape: Shape, encoding: TextEncoding): (row: unknown) => string {
  const strict = { extended: options.extendedJson ?? shape.extendedJson };
  const lenient = { ...strict, lenient: true };
  const textOf = (row: unknown): string => {
    try {
      return stringifyJson(row, strict);
    } catch (error) {
      // A reject has nowhere else to go, and may be one because of this very value.
      if (isReject(row)) return stringifyJson(row, lenient);
      throw error;
    }
  };
  if (encoding.isUtf8) return textOf;
  const writable = (char: string): string => (encoding.lacks(char) ? char.replace(/./gs, escapeUnit) : char);
  return (row) => textOf(row).replace(/[^ -~]/gu, writable);
}
