import { type ErrorCode, RowpipeError, toRowpipeError } from '@rowpipe/core';

export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | undefined)?.code;
}

export function isMissing(error: unknown): boolean {
  const code = codeOf(error);
  return code === 'NOT_FOUND' || code === 'ENOENT' || code === 'ENOTDIR';
}

/** For `catch`, where a missing file is an answer. */
export function ignoreMissing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
}

export function noSuchFile(source: string, cause?: unknown): RowpipeError {
  return new RowpipeError('NOT_FOUND', 'there is no such file', { source, cause });
}

export function cutShort(source: string, cause?: unknown): RowpipeError {
  return new RowpipeError('READ_FAILED', 'the transfer was cut short', { source, cause });
}

const PLAIN_WORDS = new Map<unknown, string>([
  ['EISDIR', 'this is a folder, not a file'],
  ['EACCES', 'permission is denied'],
  ['ENOSPC', 'the disk is full (ENOSPC)'],
  ['ERR_STREAM_PREMATURE_CLOSE', 'the stream was closed before its end'],
]);

/** Any failure of a disk or stream as a `RowpipeError`, with the original as its cause. */
export function diskError(error: unknown, code: ErrorCode, source: string): RowpipeError {
  if (error instanceof RowpipeError) return error;
  if (code === 'READ_FAILED' && isMissing(error)) return noSuchFile(source, error);
  const words = PLAIN_WORDS.get(codeOf(error));
  return words ? new RowpipeError(code, words, { source, cause: error }) : toRowpipeError(error, code, { source });
}
