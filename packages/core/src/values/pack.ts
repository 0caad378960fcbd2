import type { Row } from '../contracts/batch.ts';
import { RowpipeError } from '../errors/rowpipe-error.ts';
import { Decimal } from './decimal.ts';
import { isPlainObject, setField } from './fields.ts';
import { JsonScalar } from './json-scalar.ts';
import { jsonSourceOf, withJsonSource } from './json-source.ts';

/** A type of value that `pack` can keep. Tags are stored, so they never change their meaning. */
export interface PackedType<T = unknown> {
  readonly tag: string;
  is(value: unknown): boolean;
  pack(value: T): string | null;
  unpack(text: string): T;
}

/** `{"\u0001": [tag, text]}` stands for a value that JSON lacks. */
const MARK = '\u0001';
const ESCAPED_MARK = '"\\u0001"';

const types = new Map<string, PackedType>();

/** Lets a driver's own values, such as an ObjectId, be packed. */
export function addPackedType<T>(type: PackedType<T>): void {
  types.set(type.tag, type as PackedType);
}

const add = <T>(tag: string, is: PackedType['is'], pack: PackedType<T>['pack'], unpack: (text: string) => T): void =>
  addPackedType({ tag, is, pack, unpack });

add<Decimal>(
  'decimal',
  (value) => value instanceof Decimal,
  String,
  (text) => new Decimal(text),
);
add<bigint>('bigint', (value) => typeof value === 'bigint', String, BigInt);
add<number>(
  'number',
  (value) => typeof value === 'number',
  (value) => (value === 0 ? '-0' : String(value)),
  Number,
);
add<undefined>(
  'undefined',
  (value) => value === undefined,
  () => '',
  () => undefined,
);
add<Date>(
  'date',
  (value) => value instanceof Date,
  (date) => String(date.getTime()),
  (text) => new Date(Number(text)),
);
add<JsonScalar>(
  'json',
  (value) => value instanceof JsonScalar,
  ({ value }) => value,
  (text) => new JsonScalar(text),
);
add<Uint8Array>(
  'binary',
  (value) => value instanceof Uint8Array,
  (bytes) => Buffer.from(bytes).toString('base64'),
  (text) => Buffer.from(text, 'base64'),
);

/** Copies only the containers that hold something to mark, so rows of text cost one walk. */
function mark(value: unknown, sources: boolean): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
  if (Number.isFinite(value) && !Object.is(value, -0)) return value;
  const source = sources && typeof value === 'object' ? jsonSourceOf(value) : undefined;
  if (source !== undefined) return { [MARK]: ['source', [source, mark(value, false)]] };
  if (Array.isArray(value)) {
    let copy = value;
    for (let index = 0; index < value.length; index++) {
      const item = mark(value[index], sources);
      if (item === value[index]) continue;
      if (copy === value) copy = [...value];
      copy[index] = item;
    }
    return copy;
  }
  if (isPlainObject(value)) {
    if (Object.hasOwn(value, MARK)) return { [MARK]: ['entries', mark(Object.entries(value), sources)] };
    let copy = value;
    for (const name in value) {
      const field = value[name];
      const item = typeof field === 'string' ? field : mark(field, sources);
      if (item === field) continue;
      if (copy === value) copy = { ...value };
      setField(copy, name, item);
    }
    return copy;
  }
  for (const type of types.values()) if (type.is(value)) return { [MARK]: [type.tag, type.pack(value)] };
  throw new RowpipeError('INVALID_VALUE', `a ${Object(value).constructor?.name} cannot be set aside on disk`, {
    hint: 'Keep rows plain objects until the last step.',
  });
}

function revive(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const fields = value as Row;
  if (!Object.hasOwn(fields, MARK)) {
    for (const name of Object.keys(fields)) {
      if (typeof fields[name] === 'object') setField(fields, name, revive(fields[name]));
    }
    return fields;
  }
  const [tag, text] = fields[MARK] as [string, string];
  if (tag === 'entries') return Object.fromEntries(revive(text) as [string, unknown][]);
  if (tag === 'source') return withJsonSource(revive(text[1]) as object, text[0]);
  const type = types.get(tag);
  if (!type) throw new RowpipeError('MALFORMED_INPUT', `a stored value has the unknown type "${tag}"`);
  return type.unpack(text);
}

/** Rows or any other values as one line of JSON from which `unpack` restores every type. A stored format. */
export function pack(value: unknown): string {
  return JSON.stringify(mark(value, false));
}

/** Like `pack`, and JSON values still remember their text. Equal values may so differ, so it is only for a spool. */
export function packWithSources(value: unknown): string {
  return JSON.stringify(mark(value, true));
}

export function unpack<T = unknown>(text: string): T {
  const value = JSON.parse(text);
  return text.includes(ESCAPED_MARK) ? (revive(value) as T) : value;
}
