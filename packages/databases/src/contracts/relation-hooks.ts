import type { Origin, Row, Shape } from '@rowpipe/core';

/** The rows of another table that belong to a row, such as its links or children, and go when it is deleted. */
export interface OwnedRows {
  readonly table: string;
  /** Their columns that point at the owner, and the owner's columns that those hold. */
  readonly columns: readonly string[];
  readonly references: readonly string[];
  /** What belongs to them in turn. */
  readonly owned: readonly OwnedRows[];
}

/** How a row names other rows of its own table. */
export interface SelfReference {
  readonly table: string;
  /** The columns that hold the `id` of the named row. A single one may hold a list of ids. */
  readonly columns: readonly string[];
  readonly id: readonly string[];
  /** The table that has `columns`, where that is not the row's own. */
  readonly pivot?: OwnedRows;
  /** The relation creates the rows that the source names and lacks, so `sync` must not delete those. */
  readonly creates: boolean;
}

/** Gives the value to store, from the stored one and the row's. `same` compares values as the database does. */
export type AddToStored = (stored: unknown, given: unknown, same: (a: unknown, b: unknown) => boolean) => unknown;

/** How a saver of documents compares and encodes the values in them. */
export interface EmbeddedValues {
  same(a: unknown, b: unknown): boolean;
  encode(child: Row): Row;
}

/** Gives the children to store in a document, from the stored ones and those that replace them. */
export type CompleteEmbedded = (stored: unknown, given: unknown, values: EmbeddedValues) => unknown;

/** What a relation needs of a table's saver. A step attaches `{ hooks }` to the field that the relation is stored in. */
export interface RelationHooks {
  /** For a list that is added to. A saver that calls this does the adding, as it writes each row. */
  takeOverAdding?(): AddToStored;
  /** For children that have `insertDefaults` or `touch`, if the saver embeds them. */
  readonly complete?: CompleteEmbedded;
  /** For a field that the saver preserves: hears of each saved row, and whether the field was written. */
  written?(origin: Origin, written: boolean): void;
  /** Known once the field's association, if it has one, is open. */
  readonly selfReference?: SelfReference;
}

/** The hooks in a shape, by field. */
export function relationHooksOf({ attachments }: Shape): [field: string, hooks: RelationHooks][] {
  return [...(attachments ?? [])].flatMap(([field, attachment]): [string, RelationHooks][] => {
    const { hooks } = Object(attachment) as { hooks?: RelationHooks };
    return hooks ? [[field, hooks]] : [];
  });
}
