import { messageOf, RowpipeError } from '@rowpipe/core';
import { RowError, type Violation } from '../contracts/index.ts';

const VIOLATIONS: Partial<Record<string, Violation>> = {
  SQLITE_CONSTRAINT_PRIMARYKEY: 'unique',
  SQLITE_CONSTRAINT_UNIQUE: 'unique',
  SQLITE_CONSTRAINT_FOREIGNKEY: 'foreign key',
};

export const codeOf = (error: unknown): string => String(Object(error).code);

export function sqliteError(cause: unknown, source: string): RowpipeError {
  if (cause instanceof RowpipeError) return cause;
  const code = codeOf(cause);
  const message = messageOf(cause);
  if (/^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)/.test(code)) {
    const field = /^(?:UNIQUE|NOT NULL) constraint failed: [^.,]+\.([^,]+)$/.exec(message)?.[1];
    return new RowError([{ code: 'CONSTRAINT_VIOLATION', field, reason: message }], undefined, cause, VIOLATIONS[code]);
  }
  if (/^SQLITE_(FULL|IOERR|READONLY)/.test(code)) return new RowpipeError('WRITE_FAILED', message, { source, cause });
  if (/^SQLITE_(CANTOPEN|NOTADB)/.test(code)) return new RowpipeError('CONNECTION_FAILED', message, { source, cause });
  const hint = code.startsWith('SQLITE_BUSY')
    ? 'Another program is using the file; try again when it has finished.'
    : undefined;
  return new RowpipeError('DATABASE_ERROR', message, { source, hint, cause });
}
