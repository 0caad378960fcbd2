import { RowpipeError } from '@rowpipe/core';

/** The error for a workbook that breaks its format. */
export function damaged(source: string, reason: string, cause?: unknown): RowpipeError {
  return new RowpipeError('MALFORMED_INPUT', `the workbook is damaged: ${reason}`, { source, cause });
}
