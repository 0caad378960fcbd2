import type { ReadBatch } from '@rowpipe/core';
import type { ScannedFile } from './scanned-file.ts';

/** Turns one file's text into rows. Its results must not depend on where the text is cut. */
export interface Scanner {
  /** Takes the next piece of text, in which every line ends with a bare line feed. */
  write(text: string): void;
  /** Throws if the text stopped too soon. */
  end(): void;
}

/** Runs a scanner over a file's text. The rows before a fault are yielded before it is thrown. */
export async function* scanText(
  chunks: AsyncIterable<string>,
  scanner: Scanner,
  file: ScannedFile,
): AsyncGenerator<ReadBatch> {
  try {
    let afterReturn = false;
    for await (const chunk of chunks) {
      const text = afterReturn && chunk[0] === '\n' ? chunk.slice(1) : chunk;
      afterReturn = chunk.endsWith('\r');
      scanner.write(text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text);
      if (file.waiting > 0) yield file.take();
    }
    scanner.end();
  } catch (error) {
    if (file.waiting > 0) yield file.take();
    throw error;
  }
  if (file.waiting > 0) yield file.take();
}
