import { readFileSync } from 'node:fs';
import { messageOf, RowpipeError } from '@rowpipe/core';
import { parseJson } from '@rowpipe/text/json';

/** Reads and parses a map's JSON file. */
export function readMapFile(file: string): unknown {
  try {
    return parseJson(new TextDecoder('utf-8', { fatal: true }).decode(readFileSync(file)));
  } catch (cause) {
    const what = cause instanceof SyntaxError ? 'is not JSON' : 'cannot be read';
    throw new RowpipeError('INVALID_OPTION', `the source map ${what} (${messageOf(cause)})`, { source: file, cause });
  }
}
