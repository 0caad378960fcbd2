import { messageOf, RowpipeError } from '@rowpipe/core';
import { RowError } from '../contracts/index.ts';

const REASON_CODES: Partial<Record<string, string>> = {
  SQLITE_CONSTRAINT_NOTNULL: 'REQUIRED',
  SQLITE_CONSTRAINT_PRIMARYKEY: 'UNIQUE_VIOLATION',
  SQLITE_CONSTRAINT_UNIQUE: 'UNIQUE_VIOLATION',
  SQLITE_CONSTRAINT_FOREIGNKEY: 'FOREIGN_KEY_VIOLATION',
  SQLITE_CONSTRAINT_CHECK: 'CHECK_VIOLATION',
};

export const codeOf = (error: unknown): string => String(Object(error).code);

export function sqliteError(cause: unknown, source: string): RowpipeError {
  if (cause instanceof RowpipeError) return cause;
  const code = codeOf(cause);
  const message = messageOf(cause);
  if (/^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)/.test(code)) {
    // The code gives the kind. Only the message, which SQLite never translates, names the columns.
    const listed = /^(?:UNIQUE|NOT NULL) constraint failed: ([^.,]+\..+)$/.exec(message)?.[1];
    const columns = listed?.split(', ').map((name) => name.slice(name.indexOf('.') + 1));
    const field = columns?.length === 1 ? columns[0] : undefined;
    const reasonCode = REASON_CODES[code] ?? 'SERVER_ERROR';
    return new RowError(
      [{ code: 'CONSTRAINT_VIOLATION', field, reason: message, reasonCode, ...(columns && { facts: { columns } }) }],
      undefined,
      cause,
    );
  }
  if (/^SQLITE_(FULL|IOERR|READONLY)/.test(code)) return new RowpipeError('WRITE_FAILED', message, { source, cause });
  if (/^SQLITE_(CANTOPEN|NOTADB)/.test(code)) return new RowpipeError('CONNECTION_FAILED', message, { source, cause });
  const hint = code.startsWith('SQLITE_BUSY')
    ? 'Another program is using the file; try again when it has finished.'
    : undefined;
  return new RowpipeError('DATABASE_ERROR', message, { source, hint, cause });
}

/**
 * For the error of an insert or update that was prepared and has failed while it ran. A general error is then that of
 * a function in a trigger, check, index or generated column, which a row's value has caused.
 */
export function writeError(cause: unknown): unknown {
  if (codeOf(cause) !== 'SQLITE_ERROR') return cause;
  return new RowError([{ reason: messageOf(cause), reasonCode: 'SERVER_ERROR' }], undefined, cause);
}
