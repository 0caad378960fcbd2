import type { FieldView } from '../api/views.ts';

/** Where a field's values are looked up. */
export interface RelatedTable {
  readonly table: string;
  /** The column that the field's text is matched with. */
  readonly match: string;
  /** Its relation's position among the importer's entries. */
  readonly entry: number;
  /** For a row that belongs to one other: the columns that point at it, and those that they point at. */
  readonly link?: { readonly columns: readonly string[]; readonly references: readonly string[] };
}

/** A source column that an importer offers. It is plain data, and is stored with an upload. */
export interface Field extends FieldView {
  /** The names under which it reaches the saver. */
  readonly targets: readonly string[];
  /** The table's column that holds it alone. */
  readonly column?: string;
  /** The positions from which the importer would also read it. */
  readonly positions: readonly number[];
  /** A converter or a relation reads its text before the saver does. */
  readonly converted: boolean;
  /** What stands between its items, if a cell is a list. */
  readonly separator?: string;
  readonly allowed?: readonly string[];
  readonly related?: RelatedTable;
}

/** A field as a client sees it, without the names of tables and columns. */
export function fieldView(field: Field): FieldView {
  const { name, label, description, aliases, kind, required, key, multiple, hasChoices } = field;
  return { name, label, description, aliases, kind, required, key, multiple, hasChoices };
}
