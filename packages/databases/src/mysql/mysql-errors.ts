import { messageOf, RowpipeError } from '@rowpipe/core';
import { RowError } from '../contracts/index.ts';

/** Errors that a row causes, although their state is not that of a data exception or a violated constraint. */
const ROW_FAULTS = new Set([
  // A value that is cut, missing, malformed or in no character set.
  ...[1265, 1300, 1364, 1366, 1367, 1411, 1423, 1525, 1977, 3854, 3988],
  // A row that is too large, fits no partition, or cascades too far.
  ...[1118, 1526, 1591, 1713, 1748, 3008],
  // A view's check option and a failed CHECK.
  ...[1369, 3819],
  // A geometry that is malformed, or has the wrong SRID or coordinates.
  ...[1416, 3033, 3037, 3055, 3548, 3616, 3617, 3643, 3732],
  // JSON that is malformed or too deep, or that a functional index cannot hold.
  ...[3069, 3751, 3752, 3903, 3904, 3905, 3906, 3907, 4037, 4038, 4039, 4040],
]);
/** Access denied, no such database, too many connections, a locked account, TLS required, shutting down, killed. */
const CONNECTION_FAULTS = new Set([
  1040, 1045, 1049, 1053, 1129, 1130, 1203, 1226, 1698, 1820, 1862, 1927, 3118, 3159, 4031, 4151,
]);
/** A privilege is missing on a database, a table, a column, the server or a routine. */
const DENIALS = new Set([1044, 1142, 1143, 1227, 1370]);
const DISK_FAULTS = new Set([3, 1021, 1114]);
const DEADLOCKS = new Set([1020, 1205, 1213, 3058]);
/** An ambiguous column has the state of a violated constraint. */
const AMBIGUOUS_COLUMN = 1052;
/** The classes of SQLSTATE that the server raises by itself. */
const SERVER_STATES = /^(0[0-8AK]|2[0-58EF]|3[5D]|4[024]|70|HY|OP|S[IRU1]|XA)/;
const REASON_CODES: Partial<Record<number, string>> = {
  1048: 'REQUIRED',
  1364: 'REQUIRED',
  1423: 'REQUIRED',
  1062: 'UNIQUE_VIOLATION',
  1586: 'UNIQUE_VIOLATION',
  1216: 'FOREIGN_KEY_VIOLATION',
  1452: 'FOREIGN_KEY_VIOLATION',
  3819: 'CHECK_VIOLATION',
  4025: 'CHECK_VIOLATION',
};
const HINTS: Partial<Record<number, string>> = {
  1787: 'With enforce_gtid_consistency, MySQL 5.7 allows no temporary table in a transaction; keys and lookups need one.',
  3159: 'Add ssl-mode=REQUIRED to the URL, or ssl to the options of your pool.',
};

export const errnoOf = (error: unknown): number | undefined => Object(Object(error).cause).errno;

export const isDenial = (error: unknown): boolean => DENIALS.has(errnoOf(error) ?? 0);

/** A trigger's SIGNAL may have any state and any number. The server's own numbers are 1000 to 4999 and 6000 to 6999. */
function isSignal(errno: number, sqlState: string): boolean {
  const ownNumber = errno >= 5000 && (errno < 6000 || errno >= 7000);
  return errno === 1643 || errno === 1644 || ownNumber || !SERVER_STATES.test(sqlState);
}

/** The number and state decide what an error is. Its message, which the session has in English, only adds names. */
export function mysqlError(cause: unknown, source: string, keyColumns?: ReadonlyMap<string, string>): RowpipeError {
  if (cause instanceof RowpipeError) return cause;
  const { errno = 0, sqlState, fatal } = cause as { errno?: number; sqlState?: string; fatal?: boolean };
  const message = messageOf(cause);
  const details = { source, cause, hint: HINTS[errno] };
  const signalled = !fatal && Boolean(sqlState) && isSignal(errno, sqlState as string);
  const lost = CONNECTION_FAULTS.has(errno) || sqlState?.startsWith('08') || (sqlState === undefined && errno <= 0);
  if (fatal || (lost && !signalled)) return new RowpipeError('CONNECTION_FAILED', message, details);
  if (DEADLOCKS.has(errno) && !signalled) return new RowpipeError('DEADLOCK', message, details);
  if (signalled || ROW_FAULTS.has(errno) || (/^2[23]/.test(sqlState ?? '') && errno !== AMBIGUOUS_COLUMN)) {
    const index = /for key '(?:[^.']*\.)?([^']+)'$/.exec(message)?.[1];
    const named = /(?:[Cc]olumn|Field|FOREIGN KEY) \(?(?:`[^`]*`\.)*[`'"]([^`'"]+)[`'"](?!,)/.exec(message)?.[1];
    const constraint = signalled || sqlState?.startsWith('23') || errno in REASON_CODES;
    const name = index ?? /(?:CONSTRAINT|Check constraint) [`'"]([^`'"]+)[`'"]/.exec(message)?.[1];
    const problem = {
      code: constraint ? 'CONSTRAINT_VIOLATION' : 'INVALID_VALUE',
      field: index ? keyColumns?.get(index) : named,
      reason: message.replace(/ at row \d+$/, ''),
      reasonCode: (!signalled && REASON_CODES[errno]) || 'SERVER_ERROR',
      facts: { sqlState, ...(name && { constraint: name }) },
    } as const;
    return new RowError([problem], undefined, cause);
  }
  return new RowpipeError(DISK_FAULTS.has(errno) ? 'WRITE_FAILED' : 'DATABASE_ERROR', message, details);
}

/** Whatever keeps a connection from opening, such as a database that the account may not use. */
export function connectionError(cause: unknown, source: string): RowpipeError {
  return mysqlError(cause instanceof Error ? Object.assign(cause, { fatal: true }) : cause, source);
}
