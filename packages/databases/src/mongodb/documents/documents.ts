import { getField, type Row, setField } from '@rowpipe/core';
import type { CollationOptions, Document } from 'mongodb';
import { sameValue } from '../values/identity.ts';
import type { CollectionInfo } from './collection-info.ts';

/** A change to one document. It has both states, so it can be rehearsed and undone. */
export type Write =
  | { readonly kind: 'insert'; readonly after: Row; readonly generatedId?: boolean }
  /** Only `fields` are written: set to what `after` has, or removed if it lacks them. */
  | { readonly kind: 'update'; readonly before: Row; readonly after: Row; readonly fields: readonly string[] }
  | { readonly kind: 'delete'; readonly before: Row };

/** The server's answer to a write that it refused. */
export interface Failure {
  readonly code: number;
  readonly message: string;
  readonly details?: Document;
}

export type Failures = ReadonlyMap<number, Failure>;

export interface QueryOptions {
  readonly projection?: Document;
  readonly sort?: Document;
  readonly limit?: number;
  readonly collation?: CollationOptions;
}

/** A collection as a session sees it: directly, through a transaction, or as a copy that takes the writes. */
export interface Documents {
  readonly info: CollectionInfo;
  /** Gives documents with their numbers in BSON types. */
  find(filter: Document, options?: QueryOptions): Promise<Row[]>;
  /** Acts as if it wrote one by one. If `ordered`, nothing after the first failure is written. */
  write(writes: readonly Write[], ordered: boolean): Promise<Failures>;
  /** For a copy that takes the writes: the ids of the matching documents that only the copy has, in pages. */
  added?(filter: Document): AsyncIterable<Row[]>;
}

/** The writes that took effect. */
export function appliedWrites(writes: readonly Write[], failures: Failures, ordered: boolean): readonly Write[] {
  if (failures.size === 0) return writes;
  return ordered ? writes.slice(0, Math.min(...failures.keys())) : writes.filter((_, index) => !failures.has(index));
}

/** The write that undoes another. That of an insert keeps just the id, so that the document can be collected. */
export function inverseOf(write: Write): Write {
  if (write.kind === 'insert') return { kind: 'delete', before: { _id: write.after._id } };
  if (write.kind === 'delete') return { kind: 'insert', after: write.before };
  return { ...write, before: write.after, after: write.before };
}

/** The update that gives a stored document these values, or nothing if it has them. `ignored` fields stay. */
export function updateOf(
  before: Row,
  values: Row,
  ignored: readonly string[],
): (Write & { kind: 'update' }) | undefined {
  const fields = Object.keys(values).filter(
    (field) => !sameValue(getField(before, field), values[field]) && !ignored.includes(field),
  );
  if (fields.length === 0) return undefined;
  const after = { ...before };
  for (const field of fields) setField(after, field, values[field]);
  return { kind: 'update', before, after, fields };
}
