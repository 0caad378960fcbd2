import { messageOf, RowpipeError } from '@rowpipe/core';
import type { DatabaseError } from 'pg';
import { RowError } from '../contracts/index.ts';

// The server translates its messages, details and even the severity. Only the SQLSTATE and the names of the source
// file and routine that raised an error are the same in every language.

/**
 * Bad data, a constraint or a check option; an error of a trigger's, in any procedural language; a value that is too
 * big for its index or too deeply nested; a fixed identity.
 */
const ROW_FAULT = /^(22|23|44|09|20|21|27|2F|38|39|P0|5400[01]|428C9)/;
/** `RAISE` can have any code, and a row that a policy refuses has that of a missing privilege. */
const ROW_ROUTINES = ['exec_stmt_raise', 'ExecWithCheckOptions'];
/** The parsers of types that report a bad value as a syntax error or an internal one. `lwgeom` is PostGIS. */
const TYPE_PARSERS =
  /^(ts(vector|query)\w*|jsonpath_(scan|gram)|regproc|hstore_io|l(tree|txtquery)_io|_int_bool|(cube|seg)(scan|parse)|lwgeom\w*)\.[cly]$/;
/** The last two are the time limits of a transaction, which end the session. */
const CONNECTION_FAULT = /^(08|28|3D|57P|53300|25P0[34])/;
const DISK_FAULT = /^(53100|58030)/;
/** Their detail is the whole row. */
const SHOWS_ROW = ['23502', '23514', '44000'];
const REASON_CODES: Partial<Record<string, string>> = {
  23502: 'REQUIRED',
  23503: 'FOREIGN_KEY_VIOLATION',
  23505: 'UNIQUE_VIOLATION',
  23514: 'CHECK_VIOLATION',
  '23P01': 'EXCLUSION_VIOLATION',
};

/** The SQLSTATE behind an error of `postgresError`. */
export const sqlStateOf = (error: unknown): string => Object(Object(error).cause).code;

function rowError(cause: DatabaseError, badValue: boolean): RowError {
  const { code = '', detail, column, constraint, routine, where = '' } = cause;
  const message = messageOf(cause);
  // `COPY t, line 3, column c: "x"`, with any words for line and column.
  const position = /^COPY [^\n]*?, [^\s\d]+ (\d+)(?:, \S+ ([^:\n]+?) ?:)?/m.exec(where);
  const key = /^[^(]*\("?([^,()]+?)"?\)=\(/.exec(detail ?? '')?.[1];
  const explained = detail && (routine === 'exec_stmt_raise' || !SHOWS_ROW.includes(code));
  const byPolicy = code === '42501' && routine === 'ExecWithCheckOptions';
  const problem = {
    code: badValue ? 'INVALID_VALUE' : 'CONSTRAINT_VIOLATION',
    field: column ?? position?.[2] ?? (explained ? key : undefined),
    reason: explained ? `${message}: ${detail.replace(/\.$/, '')}` : message,
    reasonCode: byPolicy ? 'POLICY_VIOLATION' : (REASON_CODES[code] ?? 'SERVER_ERROR'),
    facts: { sqlState: code, ...(constraint && { constraint }) },
  } as const;
  return new RowError([problem], position ? Number(position[1]) - 1 : undefined, cause);
}

export function postgresError(cause: unknown, source: string): RowpipeError {
  if (cause instanceof RowpipeError) return cause;
  const { severity, code = '', routine = '', file = '' } = cause as DatabaseError;
  const failure = (kind: RowpipeError['code']): RowpipeError =>
    new RowpipeError(kind, messageOf(cause), { source, cause });
  if (!severity) return failure('CONNECTION_FAILED');
  if (code === '40P01' || code === '40001') return failure('DEADLOCK');
  const badValue = code.startsWith('22') || (TYPE_PARSERS.test(file) && /^(42|XX000|0A)/.test(code));
  if (badValue || ROW_FAULT.test(code) || ROW_ROUTINES.includes(routine))
    return rowError(cause as DatabaseError, badValue);
  return failure(
    CONNECTION_FAULT.test(code) ? 'CONNECTION_FAILED' : DISK_FAULT.test(code) ? 'WRITE_FAILED' : 'DATABASE_ERROR',
  );
}
