import type { Row } from '@rowpipe/core';
import type { Table } from '@rowpipe/databases/contracts';
import type { OwnerKey } from '../matching/owner-key.ts';
import type { TableFormats } from '../matching/table-formats.ts';

/** A child table, with the names that the options leave out taken from the schema. */
export interface ChildTable {
  readonly table: Table;
  readonly owner: OwnerKey;
  readonly formats: TableFormats;
  /** As the user gave it, without the link to the parent. */
  readonly key: readonly string[] | undefined;
  /** The columns by which a stored child is updated or deleted, if there are any. */
  readonly identity: readonly string[] | undefined;
  /** What is read of a stored child. */
  readonly reads: readonly string[];
  /** Whether a child takes the place of its parent's only stored one, whatever their values. */
  isHasOne(child: Child): boolean;
}

/** One nested row on its way into its table. */
export interface Child {
  /** The index of its parent. */
  readonly parent: number;
  /** Its place in the list; none for a single object. */
  readonly position: number | undefined;
  readonly fields: Row;
  /** Its fields by column, with the link to the parent. */
  readonly values: Row;
  /** The stored row that it is, once that is known. */
  stored?: Row;
  isNew?: boolean;
}
