/**
 * What a column holds, in terms that every engine and format shares. Dates and times travel as ISO 8601
 * text: `date` as `2026-01-31`, `time` as `23:59:59.123456`, `datetime` (no zone) as the two joined by
 * `T`, and `instant` as a datetime in UTC ending in `Z`. `precision` there counts fractional digits.
 */
export type ColumnType =
  | { readonly kind: 'text'; readonly length?: number }
  | { readonly kind: 'integer'; readonly bits: number; readonly unsigned?: boolean }
  | { readonly kind: 'decimal'; readonly precision?: number; readonly scale?: number; readonly unsigned?: boolean }
  | { readonly kind: 'float'; readonly bits: 32 | 64 }
  | { readonly kind: 'boolean' | 'date' | 'json' | 'uuid' }
  | { readonly kind: 'time' | 'datetime' | 'instant'; readonly precision?: number }
  | { readonly kind: 'binary'; readonly length?: number }
  | { readonly kind: 'enum'; readonly values: readonly string[] }
  | { readonly kind: 'array'; readonly of: ColumnType }
  | { readonly kind: 'other'; readonly name: string };

export interface Column {
  readonly name: string;
  /** Only where the source declares it; the cells of a CSV file have none. */
  readonly type?: ColumnType;
}

/** What is known of the rows before the first one arrives. */
export interface Shape {
  /** The file, table or address, for messages. Never holds a password. */
  readonly source?: string;
  /** Every field that a row can have, in order. Missing where only the rows can tell, as in JSON. */
  readonly columns?: readonly Column[];
  /** The fields hold JSON's own values, so the string `"123"` is no JSON text for a number. `extendedJson` implies it. */
  readonly jsonValues?: boolean;
  /** The rows hold MongoDB values, which JSON savers keep by writing Extended JSON. */
  readonly extendedJson?: boolean;
  /** What separates the cells of a CSV source. A semicolon suggests a decimal comma. */
  readonly delimiter?: string;
  /** The attributes that an XML source has shown so far on elements that hold only text. It grows as rows are read. */
  readonly attributes?: readonly string[];
  /** Instructions for the saver by field, such as "these ids go to a pivot table". Pass them on unread. */
  readonly attachments?: ReadonlyMap<string, unknown>;
}
