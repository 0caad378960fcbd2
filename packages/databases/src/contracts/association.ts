import type { Problem, Row, RunContext } from '@rowpipe/core';
import type { OwnedRows } from './relation-hooks.ts';
import type { Session } from './session.ts';
import type { Table } from './table.ts';

/** A row that has just been written, or found unchanged. */
export interface Parent {
  /** The columns that the writer `needs`, as stored. */
  readonly stored: Row;
  /** The row's value in the association's field. Never `undefined`: a row without the field is left out. */
  readonly value: unknown;
  /** It was inserted, so nothing refers to it yet. */
  readonly isNew: boolean;
}

export interface AssociationResult {
  /** The indexes of the parents for which something was written. They count as updated. */
  readonly changed: Iterable<number>;
  /** Parents to reject, by index. The saver then undoes the whole call, and repeats it without them. */
  readonly problems?: ReadonlyMap<number, readonly Problem[]>;
}

export interface AssociationWriter {
  /** The parent's columns that it needs, such as its id. */
  readonly needs: readonly string[];
  /** The rows that it writes, which a saver deletes together with their parent. */
  readonly owned: readonly OwnedRows[];
  /**
   * Called behind the savepoint of the parents' own write, with no parent twice. It may throw a `RowError`,
   * and the saver then bisects the rows to find the one at fault. So it must keep no state.
   */
  write(parents: readonly Parent[]): Promise<AssociationResult>;
}

/**
 * Marks a field that is no column but is saved after its row, such as links or children. A step puts it in
 * `Shape.attachments` under the field's name. `sqlSaver` acts on it; other savers store the field as it is.
 */
export interface Association {
  openAssociation(session: Session, parent: Table, context: RunContext): Promise<AssociationWriter>;
}

export function isAssociation(value: unknown): value is Association {
  return typeof value === 'object' && value !== null && 'openAssociation' in value;
}
