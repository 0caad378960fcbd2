import type { FileHandle } from 'node:fs/promises';
import { RowpipeError } from '@rowpipe/core';
import { checkSize } from '@rowpipe/files/disks';
import type { FileMetaData, RowGroup } from 'hyparquet';
import type { ColumnDecoder } from 'hyparquet/src/types.js';
import { ColumnCursor } from './column-cursor.ts';
import { type Field, fieldOf, leavesOf, meaningOf } from './field-tree.ts';
import { decompressorsFor, loadPageLibrary } from './page-library.ts';

/** The footer's length and the closing signature. */
const TAIL = 8;

async function readRange(handle: FileHandle, start: number, length: number): Promise<Uint8Array<ArrayBuffer>> {
  if (!(start >= 0 && length >= 0)) throw new RangeError('it ends early');
  const bytes = new Uint8Array(length);
  for (let done = 0; done < length; ) {
    const { bytesRead } = await handle.read(bytes, done, length - done, start + done);
    if (bytesRead === 0) throw new RangeError('it ends early');
    done += bytesRead;
  }
  return bytes;
}

/** An open Parquet file. Its methods throw whatever the library throws about damage. */
export class ParquetFile {
  readonly columns: readonly Field[];
  readonly groups: readonly RowGroup[];
  readonly #handle: FileHandle;
  readonly #source: string;
  readonly #maxSize: number;
  /** Each leaf's place among the chunks of a row group. */
  readonly #places: ReadonlyMap<Field, number>;

  /** `maxSize` bounds each of the footer, a row group's stored columns, and an unpacked page. */
  static async open(handle: FileHandle, source: string, maxSize: number): Promise<ParquetFile> {
    const { parquetMetadata, parquetSchema } = await import('hyparquet');
    const { size } = await handle.stat();
    const tail = Buffer.from(await readRange(handle, size - TAIL, TAIL));
    if (tail.toString('latin1', 4) !== 'PAR1') throw new RangeError('it has no footer, so it may have been cut short');
    const length = tail.readUInt32LE() + TAIL;
    if (length > size) throw new RangeError('its footer is longer than the file');
    checkSize(source, 'the footer has', length, maxSize);
    const metadata: FileMetaData = parquetMetadata((await readRange(handle, size - length, length)).buffer, {
      geoparquet: false,
    });
    const root = parquetSchema(metadata);
    const columns = root.children.map((node) => fieldOf(node, { path: [root], definition: 0, repetition: 0 }));
    if (metadata.row_groups.reduce((sum, group) => sum + BigInt(group.num_rows), 0n) !== BigInt(metadata.num_rows)) {
      throw new RangeError('its row groups do not add up to its number of rows');
    }
    return new ParquetFile(handle, source, maxSize, columns, metadata.row_groups);
  }

  private constructor(handle: FileHandle, source: string, maxSize: number, columns: Field[], groups: RowGroup[]) {
    this.#handle = handle;
    this.#source = source;
    this.#maxSize = maxSize;
    this.columns = columns;
    this.groups = groups;
    this.#places = new Map(columns.flatMap(leavesOf).map((leaf, place) => [leaf, place]));
  }

  /** Fetches the stored pages of these columns in a row group, and gives a cursor for each of their leaves. */
  async cursors(group: RowGroup, columns: readonly Field[]): Promise<Map<Field, ColumnCursor>> {
    const library = await loadPageLibrary();
    const cursors = new Map<Field, ColumnCursor>();
    const limit = (subject: string, size: number): void => checkSize(this.#source, subject, size, this.#maxSize);
    let held = 0;
    for (const field of columns.flatMap(leavesOf)) {
      const { meta_data: about, file_path: elsewhere } = group.columns[this.#places.get(field) as number];
      if (!about || elsewhere) throw this.#unreadable(field, 'is encrypted, or is stored in another file');
      if (field.path.some((node) => meaningOf(node) === 'VARIANT'))
        throw this.#unreadable(field, 'has the type VARIANT');
      if (about.codec === 'LZO') throw this.#unreadable(field, 'is packed by LZO');
      const length = Number(about.total_compressed_size);
      held += length;
      limit("a row group's columns come to at least", held);
      // Some writers give 0 for the place of a page that is not there.
      const starts = [about.dictionary_page_offset, about.data_page_offset].map(Number).filter((start) => start > 0);
      const bytes = await readRange(this.#handle, Math.min(...starts), length);
      const decoder = {
        pathInSchema: about.path_in_schema,
        type: about.type,
        element: field.path[field.path.length - 1].element,
        schemaPath: field.path,
        codec: about.codec,
        compressors: await decompressorsFor(about.codec),
      } as ColumnDecoder;
      const chunk = {
        bytes,
        entries: Number(about.num_values),
        decoder,
        checkSize: (size: number) => limit('a page unpacks to', size),
      };
      cursors.set(field, new ColumnCursor(library, chunk, field.leaf as NonNullable<Field['leaf']>, field.definition));
    }
    return cursors;
  }

  #unreadable({ path }: Field, reason: string): RowpipeError {
    return new RowpipeError('MALFORMED_INPUT', `the column "${path[1].element.name}" ${reason}, which cannot be read`, {
      source: this.#source,
      hint: 'Set columns to the others.',
      facts: { options: ['columns'] },
    });
  }
}
