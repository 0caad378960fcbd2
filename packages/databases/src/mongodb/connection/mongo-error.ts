import { messageOf, RowpipeError } from '@rowpipe/core';

export const DUPLICATE_KEY = 11000;
export const VALIDATION_FAILED = 121;
const NO_SUCH_TRANSACTION = 251;
/** A transaction was given up for its age or its size. */
const TRANSACTION_LIMITS = new Set([NO_SUCH_TRANSACTION, 257, 290, 388]);
/** Authentication failed, or the server is going away or stepping down. */
const SERVER_GONE = new Set([18, 91, 189, 10107, 11600, 11602, 13435, 13436]);

/** The server's code for an error. An error that did not come from the server has none. */
export function serverCodeOf(error: unknown): number | undefined {
  const { code } = Object(error);
  return typeof code === 'number' ? code : undefined;
}

export function hasLabel(error: unknown, label: string): boolean {
  return Object(error).hasErrorLabel?.(label) === true;
}

/** Whether no answer came, as opposed to an error from the server or the driver. */
export function isDisconnection(error: unknown): boolean {
  // A bulk write wraps whatever stopped it.
  const { name } = Object(Object(error).errorResponse instanceof Error ? Object(error).errorResponse : error);
  return /Network|ServerSelection|PoolCleared|Topology|NotConnected|ServerClosed|ClientClosed/.test(String(name));
}

/** Whether the server gave a transaction up, for its age, its size or another client's write. */
export function isGivenUp(error: unknown): boolean {
  return TRANSACTION_LIMITS.has(serverCodeOf(error) ?? 0) || hasLabel(error, 'TransientTransactionError');
}

/** A driver's error as rowpipe's. */
export function mongoError(error: unknown, source: string): RowpipeError {
  if (error instanceof RowpipeError) return error;
  const code = serverCodeOf(error) ?? 0;
  const details = { source, cause: error };
  const message = messageOf(error);
  if (isDisconnection(error) || SERVER_GONE.has(code)) return new RowpipeError('CONNECTION_FAILED', message, details);
  if (TRANSACTION_LIMITS.has(code)) {
    const hint = "MongoDB ends a transaction that is too large or a minute old. Use transaction: 'chunk' or 'none'.";
    return new RowpipeError('DATABASE_ERROR', message, { ...details, hint });
  }
  return new RowpipeError(
    hasLabel(error, 'TransientTransactionError') ? 'DEADLOCK' : 'DATABASE_ERROR',
    message,
    details,
  );
}

/** For a write that is permanent at once, or a commit, whose answer did not arrive. */
export function unknownOutcome(error: unknown, source: string): RowpipeError {
  return new RowpipeError('COMMIT_UNKNOWN', `the last write may or may not have been stored (${messageOf(error)})`, {
    source,
    hint: 'Look at the collection, or run again with a key.',
    cause: error,
  });
}
