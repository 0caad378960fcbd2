/** The kind of a failure or reject. Programs branch on this, not on the message. */
export type ErrorCode =
  /** An option, flag, definition or source map is wrong, or options cannot be combined. */
  | 'INVALID_OPTION'
  /** An optional package is not installed; the message has the command. */
  | 'MISSING_DEPENDENCY'
  /** A file, table, sheet, path, importer or run does not exist. */
  | 'NOT_FOUND'
  /** A field has no column, or a needed column is not in the source. */
  | 'COLUMN_MISMATCH'
  /** The source is not well-formed, or cannot be decoded. */
  | 'MALFORMED_INPUT'
  /** The input can be read in more than one way; the message names the option that settles it. */
  | 'AMBIGUOUS_INPUT'
  /** A stated limit was passed; the message names its option. */
  | 'LIMIT_EXCEEDED'
  /** A value fails a rule or a conversion, or does not fit its column. */
  | 'INVALID_VALUE'
  /** The key is stored already, under `onDuplicate: 'fail'`, or matches several stored rows. */
  | 'DUPLICATE_KEY'
  /** A related row is missing, or several match. */
  | 'UNRESOLVED_RELATION'
  /** The database refused a row: a unique index, foreign key, check or trigger. */
  | 'CONSTRAINT_VIOLATION'
  /** A good row was undone with its chunk, under `transaction: 'chunk'`. */
  | 'CHUNK_ROLLED_BACK'
  /** More rows were rejected than `maxErrors` allows. */
  | 'TOO_MANY_ERRORS'
  /** A guard refused: deleting for an empty source, a cascade, a changed source, a private address. */
  | 'UNSAFE_OPERATION'
  | 'CONNECTION_FAILED'
  | 'READ_FAILED'
  | 'WRITE_FAILED'
  /** Any other error from a database. */
  | 'DATABASE_ERROR'
  /** The database undid the transaction in favour of another one. */
  | 'DEADLOCK'
  /** The connection was lost during a commit, which may or may not have happened. */
  | 'COMMIT_UNKNOWN'
  /** A transformer, or a function of the user's, threw. */
  | 'STEP_FAILED'
  | 'CANCELLED';
