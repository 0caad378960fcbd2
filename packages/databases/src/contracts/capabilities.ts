/** How databases differ, for the code above them. It asks for one of these, never for the kind of database. */
export interface Capabilities {
  /** It runs SQL, and a query names its own tables. */
  readonly runsSql: boolean;
  /**
   * A table declares its columns, and exists only once it is created. Otherwise a row may have any field, every
   * name describes as a table, and writing to one creates it.
   */
  readonly declaresTables: boolean;
  /** A row holds its own lists of ids and its children, instead of pivot and child tables. */
  readonly nestsRelations: boolean;
  /** A transaction may last as long as a run, and a run has one by default. */
  readonly longTransactions: boolean;
  /** What a user must do to get transactions, where a table has none. */
  readonly transactionHint: string;
}

export const SQL_CAPABILITIES: Capabilities = {
  runsSql: true,
  declaresTables: true,
  nestsRelations: false,
  longTransactions: true,
  transactionHint: 'Use a storage engine with transactions.',
};

export const DOCUMENT_CAPABILITIES: Capabilities = {
  runsSql: false,
  declaresTables: false,
  nestsRelations: true,
  longTransactions: false,
  transactionHint: 'Use a replica set.',
};
