import { stat } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { RowpipeError } from '@rowpipe/core';
import { checkSize, type SourceFile, withinSize } from '@rowpipe/files/disks';
import { wrongKind } from '@rowpipe/readers/kinds';
import { damaged } from '../../archive.ts';
import type { Workbook } from '../../workbook.ts';
import { compoundStreams } from './compound-file.ts';
import { encrypted, readGlobals } from './xls-globals.ts';
import { xlsRows } from './xls-rows.ts';

/** The whole file is held in memory, and one sheet's cells with it. */
const LARGEST_FILE = 128 * 1024 * 1024;
const ROWS_AT_ONCE = 1000;

/** Reading past the end of a record or sector throws a `RangeError`. Node's own has a code, and speaks of offsets. */
function failureOf(source: string, error: unknown): unknown {
  if (!(error instanceof RangeError)) return error;
  const message = `this old .xls workbook is damaged: ${'code' in error ? 'a part of it ends early' : error.message}`;
  return new RowpipeError('MALFORMED_INPUT', message, { source, cause: error });
}

function workbookStream(file: Buffer, source: string): Buffer {
  const streams = compoundStreams(file);
  const stream = streams.get('workbook') ?? streams.get('book');
  if (stream) return stream();
  if (streams.has('encryptedpackage')) throw encrypted(source);
  const kind = streams.has('worddocument') ? 'word' : streams.has('powerpoint document') ? 'slides' : 'binary';
  throw wrongKind(kind, 'a workbook', { source });
}

/** Reads a workbook of Excel 5 to 2003. */
export async function readXls(
  { name: source, chunks, localPath }: SourceFile,
  { maxUnpackedSize = LARGEST_FILE, encoding }: { readonly maxUnpackedSize?: number; readonly encoding?: string },
): Promise<Workbook> {
  if (localPath !== undefined) {
    checkSize(source, 'an .xls file is held in memory; this one has', (await stat(localPath)).size, maxUnpackedSize);
  }
  const parts: Buffer[] = [];
  for await (const chunk of withinSize(chunks, source, maxUnpackedSize)) parts.push(chunk);
  try {
    const stream = workbookStream(Buffer.concat(parts.splice(0)), source);
    const globals = await readGlobals(stream, source, encoding);
    if (globals.sheets.length === 0) throw damaged(source, 'it has no sheet with cells');
    return {
      name: source,
      sheets: globals.sheets.map(({ name, hidden, start }) => ({ name, hidden, path: String(start) })),
      exact: false,
      uncalculated: false,
      async *rows({ path }, onProgress) {
        // Parsing holds the event loop, so other work gets a turn between two sheets.
        await setImmediate();
        let rows: ReturnType<typeof xlsRows>;
        try {
          rows = xlsRows(stream, Number(path), globals);
        } catch (error) {
          throw failureOf(source, error);
        }
        for (let at = 0; at < rows.length; at += ROWS_AT_ONCE) {
          onProgress?.(Math.min(at + ROWS_AT_ONCE, rows.length), rows.length);
          yield rows.slice(at, at + ROWS_AT_ONCE);
        }
      },
    };
  } catch (error) {
    throw failureOf(source, error);
  }
}
