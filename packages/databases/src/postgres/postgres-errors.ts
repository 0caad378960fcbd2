import { messageOf, RowpipeError } from '@rowpipe/core';
import type { DatabaseError } from 'pg';
import { RowError } from '../contracts/index.ts';

/** Bad data, a constraint, a check option, RAISE in a trigger, a value too big for its index, a fixed identity. */
const ROW_FAULT = /^(22|23|44|P0|54000|428C9)/;
const CONNECTION_FAULT = /^(08|28|3D|57P|53300)/;
const DISK_FAULT = /^(53100|58030)/;
const REASON_CODES: Partial<Record<string, string>> = {
  23502: 'REQUIRED',
  23503: 'FOREIGN_KEY_VIOLATION',
  23505: 'UNIQUE_VIOLATION',
  23514: 'CHECK_VIOLATION',
  '23P01': 'EXCLUSION_VIOLATION',
};

export function postgresError(cause: unknown, source: string): RowpipeError {
  if (cause instanceof RowpipeError) return cause;
  const { severity, code = '', detail, column, constraint, where = '' } = cause as DatabaseError;
  const message = messageOf(cause);
  if (!severity || severity === 'FATAL' || CONNECTION_FAULT.test(code)) {
    return new RowpipeError('CONNECTION_FAILED', message, { source, cause });
  }
  if (code === '40P01' || code === '40001') return new RowpipeError('DEADLOCK', message, { source, cause });
  // A trigger may raise any code; the context tells that it was one.
  if (ROW_FAULT.test(code) || / at RAISE/.test(where)) {
    const position = /^COPY .*?, line (\d+)(?:, column ([^:]+):)?/m.exec(where);
    const key = /^Key \("?([^,()]+?)"?\)=/.exec(detail ?? '')?.[1];
    const reason = detail && !detail.startsWith('Failing row') ? `${message}: ${detail.replace(/\.$/, '')}` : message;
    const kind = code.startsWith('22') ? 'INVALID_VALUE' : 'CONSTRAINT_VIOLATION';
    const problem = {
      code: kind,
      field: column ?? position?.[2] ?? key,
      reason,
      reasonCode: REASON_CODES[code] ?? 'SERVER_ERROR',
      facts: { sqlState: code, ...(constraint && { constraint }) },
    } as const;
    return new RowError([problem], position ? Number(position[1]) - 1 : undefined, cause);
  }
  return new RowpipeError(DISK_FAULT.test(code) ? 'WRITE_FAILED' : 'DATABASE_ERROR', message, { source, cause });
}
