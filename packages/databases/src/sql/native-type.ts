import type { ColumnType } from '@rowpipe/core';
import type { Database } from '../contracts/index.ts';

/** A type as one engine declares it, which can say more than its `ColumnType`: `inet`, `json` or `mediumint`. */
export interface NativeType {
  readonly engine: Database['engine'];
  /** SQL for `create table`, the best first. A later one serves where a database lacks the earlier ones. */
  readonly declarations: readonly string[];
}

/** Registered, so that one copy of rowpipe can save what another has read. */
const NATIVE = Symbol.for('rowpipe.nativeType');

/**
 * A copy of a type that also knows its native form. The property is hidden on purpose. A step that derives another
 * type from this one leaves it behind, and so does JSON, so no SQL can arrive from a stored job or another server.
 */
export function withNativeType(type: ColumnType, native: NativeType): ColumnType {
  return Object.defineProperty({ ...type }, NATIVE, { value: native });
}

export const nativeTypeOf = (type: ColumnType): NativeType | undefined => Reflect.get(type, NATIVE);
