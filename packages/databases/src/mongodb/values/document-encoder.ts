import {
  Decimal,
  isPlainObject,
  JsonScalar,
  type Problem,
  problemsOf,
  problemsOrThrow,
  type Row,
  RowpipeError,
  rejectRow,
  setField,
} from '@rowpipe/core';
import { bsonTypeOf, bsonValueFor, type Driver } from '../connection/driver.ts';
import { exactDecimal, isLong } from './exact-values.ts';
import type { Conversion } from './field-types.ts';
import { reviveWrapper } from './revive-wrapper.ts';

const MOST_BYTES = 16 * 1024 * 1024;
const OBJECT_ID_BYTES = 17;
const MOST_DEPTH = 100;
/** More than the type, length and end marks of a value, and the value itself if that has a fixed size. */
const VALUE_BYTES = 32;

export interface EncoderOptions {
  /** Whether objects such as `{ $oid: '…' }` stand for BSON values. */
  readonly revive: boolean;
  readonly conversions: ReadonlyMap<string, Conversion>;
  /** Replaces a field's value before it is encoded. */
  readonly prepare?: (field: string, value: unknown) => unknown;
  /** Called for a number that has too many digits for a Decimal128. */
  keptAsText(field: string): void;
}

/** Makes documents of rows. The driver would wrap, replace or drop what BSON cannot hold; here that is a reject. */
export class DocumentEncoder {
  readonly #driver: Driver;
  readonly #options: EncoderOptions;
  /** An upper bound for the size of the current document, which saves measuring all but the huge ones. */
  #bytes = 0;
  #field = '';

  constructor(driver: Driver, options: EncoderOptions) {
    this.#driver = driver;
    this.#options = options;
  }

  /** A new document without the row's absent fields. Throws a reject that has all of the row's problems. */
  document(row: Row): Row {
    if (typeof row !== 'object' || row === null || Array.isArray(row)) {
      throw rejectRow('is not an object with fields', { value: row, reasonCode: 'NOT_AN_OBJECT' });
    }
    const document: Row = {};
    let problems: Problem[] | undefined;
    this.#bytes = 0;
    for (const field of Object.keys(row)) {
      const value = row[field];
      if (value === undefined) continue;
      try {
        this.#checkName(field);
        setField(document, field, this.#convert(field, value));
      } catch (error) {
        problems = [...(problems ?? []), ...problemsOrThrow(error).map((problem) => ({ ...problem, field }))];
      }
    }
    if (problems) throw new RowpipeError('INVALID_VALUE', problems[0].reason, { problems });
    if (this.#bytes >= MOST_BYTES - VALUE_BYTES) this.#checkSize(document);
    return document;
  }

  /** A field's value as it would be stored, or nothing if it could not be. */
  value(field: string, value: unknown): unknown {
    try {
      return value === undefined ? undefined : this.#convert(field, value);
    } catch (error) {
      if (!problemsOf(error)) throw error;
      return undefined;
    }
  }

  /** Throws a reject for an update that the server would refuse whatever its indexes are. */
  checkUpdate({ after, fields }: { readonly after: Row; readonly fields: readonly string[] }): void {
    if (fields.includes('_id')) {
      const reason = 'differs from the stored _id, which cannot change; leave it out, or preserve it';
      throw rejectRow(reason, {
        field: '_id',
        value: after._id,
        code: 'CONSTRAINT_VIOLATION',
        reasonCode: 'ID_CANNOT_CHANGE',
      });
    }
    this.#checkSize(after);
  }

  #checkSize(document: Row): void {
    const bytes = this.#driver.BSON.calculateObjectSize(document) + (document._id ? 0 : OBJECT_ID_BYTES);
    if (bytes < MOST_BYTES) return;
    throw rejectRow(`the document has ${bytes} bytes, and MongoDB's limit is 16 MB`, {
      code: 'LIMIT_EXCEEDED',
      reasonCode: 'TOO_LONG',
      facts: { max: MOST_BYTES, unit: 'bytes' },
    });
  }

  #convert(field: string, value: unknown): unknown {
    const { conversions, prepare } = this.#options;
    this.#field = field;
    const encoded = this.#encode(prepare ? prepare(field, value) : value, 1);
    const conversion = conversions.size === 0 || encoded === null ? undefined : conversions.get(field);
    const converted = conversion ? conversion(encoded) : encoded;
    if (field === '_id' && (Array.isArray(converted) || bsonTypeOf(converted) === 'BSONRegExp')) {
      throw rejectRow('cannot be an _id', { value, reasonCode: 'NOT_A_SINGLE_VALUE' });
    }
    return converted;
  }

  #checkName(name: string): void {
    this.#bytes += name.length * 3;
    // The driver takes an object with a `_bsontype` for one of its own values.
    if (name.includes('\0') || name === '_bsontype' || !name.isWellFormed()) {
      throw rejectRow('cannot be the name of a field in MongoDB', { value: name, reasonCode: 'INVALID_FIELD_NAME' });
    }
  }

  #encode(value: unknown, depth: number): unknown {
    this.#bytes += VALUE_BYTES;
    switch (typeof value) {
      case 'string':
        this.#bytes += value.length * 3;
        if (value.isWellFormed()) return value;
        throw rejectRow('has half of a surrogate pair, which UTF-8 cannot hold', {
          value,
          reasonCode: 'UNSUPPORTED_CHARACTER',
        });
      case 'number':
      case 'boolean':
        return value;
      case 'bigint':
        return isLong(value) ? value : this.#decimal(String(value));
      case 'undefined':
        return null;
      case 'object':
        return value === null ? null : this.#object(value, depth);
      default:
        throw rejectRow(`a ${typeof value} cannot be stored`, {
          reasonCode: 'UNSUPPORTED_VALUE',
          facts: { type: typeof value },
        });
    }
  }

  #decimal(text: string): unknown {
    const decimal = exactDecimal(text, this.#driver);
    if (decimal) return decimal;
    this.#bytes += text.length;
    this.#options.keptAsText(this.#field);
    return text;
  }

  #object(value: object, depth: number): unknown {
    if (value instanceof Decimal) return this.#decimal(value.text);
    if (value instanceof JsonScalar) return this.#encode(value.value, depth);
    if (value instanceof Date) {
      if (Number.isNaN(value.getTime())) throw rejectRow('is not a date', { value, reasonCode: 'NOT_A_DATE' });
      return value;
    }
    if (value instanceof Uint8Array) {
      this.#bytes += value.length;
      return value;
    }
    if (depth >= MOST_DEPTH) {
      throw rejectRow(`is nested deeper than MongoDB's ${MOST_DEPTH} levels`, {
        code: 'LIMIT_EXCEEDED',
        reasonCode: 'TOO_DEEP',
        facts: { max: MOST_DEPTH },
      });
    }
    if (Array.isArray(value)) return Array.from(value, (item) => this.#encode(item, depth + 1));
    if (bsonTypeOf(value)) return this.#measured(bsonValueFor(this.#driver, value));
    if (value instanceof RegExp) {
      if (/[^imsu]/.test(value.flags))
        throw rejectRow('has flags that MongoDB lacks', {
          value,
          reasonCode: 'UNSUPPORTED_VALUE',
          facts: { type: 'RegExp' },
        });
      return this.#measured(new this.#driver.BSONRegExp(value.source, value.flags));
    }
    if (!isPlainObject(value) && Object.prototype.toString.call(value) !== '[object Object]') {
      throw rejectRow(`a ${value.constructor.name} cannot be stored; make it a list or a plain object`, {
        reasonCode: 'UNSUPPORTED_VALUE',
        facts: { type: value.constructor.name },
      });
    }
    return this.#fields(value as Row, depth);
  }

  #measured(value: unknown): unknown {
    if (bsonTypeOf(value) !== 'ObjectId') this.#bytes += this.#driver.BSON.calculateObjectSize({ value });
    return value;
  }

  #fields(object: Row, depth: number): unknown {
    const names = Object.keys(object);
    if (this.#options.revive && names[0]?.[0] === '$') {
      const revived = reviveWrapper(object, names, this.#driver);
      if (revived !== undefined) return this.#measured(revived);
    }
    const copy: Row = {};
    for (const name of names) {
      if (object[name] === undefined) continue;
      this.#checkName(name);
      setField(copy, name, this.#encode(object[name], depth + 1));
    }
    return copy;
  }
}
