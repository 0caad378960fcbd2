import {
  type Batch,
  getField,
  is,
  isPlainObject,
  type OptionChecks,
  REJECT_FIELDS,
  type SaveContext,
  type Saved,
} from '@rowpipe/core';
import { type EncodedFile, FILE_OPTIONS, type FileSaverOptions } from '@rowpipe/savers/file';
import { needsWrapper, stringifyJson, toJsonField } from '@rowpipe/text/json';
import { inColumnOrder } from './in-column-order.ts';
import { JsonBytes } from './json-bytes.ts';
import { saveEach } from './save-each.ts';

/** What the JSON and NDJSON savers have in common. */
export interface JsonOptions extends FileSaverOptions {
  /** Writes MongoDB's Extended JSON, which keeps the types that JSON lacks. By default when the source is MongoDB. */
  readonly extendedJson?: boolean;
}

export const JSON_OPTIONS: OptionChecks<JsonOptions> = { ...FILE_OPTIONS, extendedJson: is.boolean };

/** What stands around the rows. */
export interface Punctuation {
  readonly beforeFirst: string;
  readonly beforeOthers: string;
  readonly after: string;
}

const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
const isReject = (row: unknown): boolean => isPlainObject(row) && REJECT_FIELDS.every((name) => name in row);

/** Writes rows to a file, each as one line of JSON. */
export class JsonWriter {
  isEmpty = true;
  readonly #file: EncodedFile;
  readonly #context: SaveContext;
  readonly #punctuation: Punctuation;
  readonly #extended: boolean | undefined;
  readonly #inOrder: ReturnType<typeof inColumnOrder>;
  /** The fields that come from JSON columns. */
  readonly #jsonFields: readonly string[];
  readonly #bytes = new JsonBytes();

  constructor(file: EncodedFile, options: JsonOptions, context: SaveContext, punctuation: Punctuation) {
    this.#file = file;
    this.#context = context;
    this.#punctuation = punctuation;
    this.#inOrder = inColumnOrder(context.shape);
    this.#extended = options.extendedJson ?? context.shape.extendedJson;
    this.#jsonFields = (context.shape.columns ?? [])
      .filter(({ type }) => type?.kind === 'json')
      .map(({ name }) => name);
  }

  async save(batch: Batch<unknown>): Promise<Saved> {
    const inOrder = this.#inOrder;
    const add = inOrder ? (row: unknown) => this.#add(inOrder(row)) : (row: unknown) => this.#add(row);
    const saved = saveEach(batch, this.#context.rejectsLeft(), add);
    const bytes = this.#bytes.take();
    await (this.#file.encoding.isUtf8 ? this.#file.write(bytes) : this.write(bytes.toString()));
    return saved;
  }

  /** Writes JSON text, with an escape for each character that the encoding lacks. */
  write(json: string): Promise<void> {
    const writable = (char: string): string =>
      this.#file.encoding.lacks(char) ? char.replace(/./gs, escapeUnit) : char;
    return this.#file.write(json.replace(/[^\n -~]/gu, writable));
  }

  #wrapped(given: unknown): unknown {
    if (!isPlainObject(given)) return given;
    let row = given;
    for (const name of this.#jsonFields) {
      const value = getField(row, name);
      if (needsWrapper(value)) row = { ...row, [name]: toJsonField(value, name, this.#context.notice) };
    }
    return row;
  }

  #add(given: unknown): void {
    const row = this.#jsonFields.length > 0 ? this.#wrapped(given) : given;
    const bytes = this.#bytes;
    const { beforeFirst, beforeOthers, after } = this.#punctuation;
    const start = bytes.length;
    try {
      bytes.text(this.isEmpty ? beforeFirst : beforeOthers);
      // A reject has nowhere else to go, and may be one because of a value that JSON cannot hold.
      if (!bytes.flatRow(row)) bytes.text(stringifyJson(row, { extended: this.#extended, lenient: isReject(row) }));
      bytes.text(after);
      this.isEmpty = false;
    } catch (error) {
      bytes.length = start;
      throw error;
    }
  }
}
