import { messageOf, RowpipeError } from '@rowpipe/core';
import { RowError } from '../contracts/index.ts';

/** Truncated, no default, a bad value, a failed CHECK on MySQL, a check option, a bad geometry, a trigger's SIGNAL. */
const ROW_FAULTS = new Set([1265, 1300, 1364, 1366, 1367, 1369, 1416, 1526, 1644, 3819, 3854, 3988]);
/** Access denied, no such database, too many connections, shutting down, killed, timed out. */
const CONNECTION_FAULTS = new Set([1040, 1044, 1045, 1049, 1053, 1698, 1927, 4031]);
const DISK_FAULTS = new Set([3, 1021, 1114]);
const DEADLOCKS = new Set([1020, 1205, 1213, 3058]);
/** An ambiguous column has the state of a violated constraint. */
const AMBIGUOUS_COLUMN = 1052;
const REASON_CODES: Partial<Record<number, string>> = {
  1048: 'REQUIRED',
  1364: 'REQUIRED',
  1062: 'UNIQUE_VIOLATION',
  1586: 'UNIQUE_VIOLATION',
  1216: 'FOREIGN_KEY_VIOLATION',
  1452: 'FOREIGN_KEY_VIOLATION',
  3819: 'CHECK_VIOLATION',
  4025: 'CHECK_VIOLATION',
};

export function mysqlError(cause: unknown, source: string, keyColumns?: ReadonlyMap<string, string>): RowpipeError {
  if (cause instanceof RowpipeError) return cause;
  const { errno = 0, sqlState, fatal } = cause as { errno?: number; sqlState?: string; fatal?: boolean };
  const message = messageOf(cause);
  if (fatal || CONNECTION_FAULTS.has(errno) || sqlState?.startsWith('08') || (sqlState === undefined && errno <= 0)) {
    return new RowpipeError('CONNECTION_FAILED', message, { source, cause });
  }
  if (DEADLOCKS.has(errno)) return new RowpipeError('DEADLOCK', message, { source, cause });
  if (ROW_FAULTS.has(errno) || (/^(22|23|45)/.test(sqlState ?? '') && errno !== AMBIGUOUS_COLUMN)) {
    const index = /for key '(?:[^.']*\.)?([^']+)'$/.exec(message)?.[1];
    const named = /(?:[Cc]olumn|Field|FOREIGN KEY) \(?(?:`[^`]*`\.)*[`']([^`']+)[`'](?!,)/.exec(message)?.[1];
    const constraint = /^(23|45)/.test(sqlState ?? '') || errno === 3819 || errno === 1364;
    const name = index ?? /(?:CONSTRAINT|Check constraint) [`']([^`']+)[`']/.exec(message)?.[1];
    const problem = {
      code: constraint ? 'CONSTRAINT_VIOLATION' : 'INVALID_VALUE',
      field: index ? keyColumns?.get(index) : named,
      reason: message.replace(/ at row \d+$/, ''),
      reasonCode: REASON_CODES[errno] ?? 'SERVER_ERROR',
      facts: { sqlState, ...(name && { constraint: name }) },
    } as const;
    return new RowError([problem], undefined, cause);
  }
  return new RowpipeError(DISK_FAULTS.has(errno) ? 'WRITE_FAILED' : 'DATABASE_ERROR', message, { source, cause });
}
