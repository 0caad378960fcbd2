import type { ZipArchive } from './archives/zip-archive.ts';

export interface SourceFile {
  /** For messages. */
  readonly name: string;
  /** Unpacked, and never empty. They can be read once, until the next file is asked for. */
  readonly chunks: AsyncIterable<Buffer>;
  /** Only for a plain, uncompressed local file. */
  readonly localPath?: string;
  /** Its path in the zip archive that it came from. */
  readonly member?: string;
  /** The chunks are those of a zip file. */
  readonly zipped?: boolean;
  /** The parts of a zipped document, such as a workbook. */
  readonly archive?: ZipArchive;
}
