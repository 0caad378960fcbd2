import type { ColumnDecoder, DataPage, DataReader, PageHeader } from 'hyparquet/src/types.js';
import type { LeafType } from './leaf-type.ts';
import type { PageLibrary } from './page-library.ts';

export interface ColumnChunk {
  /** Its pages, as they are stored. */
  readonly bytes: Uint8Array;
  /** How many entries they hold, nulls included. */
  readonly entries: number;
  readonly decoder: ColumnDecoder;
  /** Fails if a page of this many bytes may not be held in memory. */
  checkSize(size: number): void;
}

/**
 * Walks the entries of one column in one row group, with one page decoded at a time. An entry's definition level
 * counts the optional and repeated fields above it that are there, and its repetition level says which list it continues.
 */
export class ColumnCursor {
  /** The levels of the next entry. Past the last one they are -1 and 0. */
  definition = -1;
  repetition = 0;
  readonly #library: PageLibrary;
  readonly #chunk: ColumnChunk;
  readonly #reader: DataReader;
  readonly #leaf: LeafType;
  readonly #fullDefinition: number;
  #entriesLeft: number;
  #dictionary: ArrayLike<unknown> | undefined;
  #convertedDictionary: unknown[] = [];
  #definitions: readonly number[] = [];
  #repetitions: readonly number[] = [];
  #values: ArrayLike<unknown> = [];
  #areIndexes = false;
  #length = 0;
  #entry = -1;
  #value = 0;

  constructor(library: PageLibrary, chunk: ColumnChunk, leaf: LeafType, fullDefinition: number) {
    const { buffer, byteOffset, length } = chunk.bytes;
    this.#library = library;
    this.#chunk = chunk;
    this.#reader = { view: new DataView(buffer, byteOffset, length), offset: 0 };
    this.#leaf = leaf;
    this.#fullDefinition = fullDefinition;
    this.#entriesLeft = chunk.entries;
    this.#advance();
  }

  /** Passes an entry that has no value. */
  skip(): void {
    if (this.definition < 0 || this.definition === this.#fullDefinition) throw this.#outOfStep();
    this.#advance();
  }

  take(): unknown {
    const stored = this.#values[this.#value++];
    if (this.definition !== this.#fullDefinition || stored === undefined) throw this.#outOfStep();
    const value = this.#areIndexes ? this.#lookUp(stored as number) : this.#convert(stored);
    this.#advance();
    return value;
  }

  #convert(stored: unknown): unknown {
    return this.#leaf.convert ? this.#leaf.convert(stored as never) : stored;
  }

  #lookUp(index: number): unknown {
    const known = this.#convertedDictionary[index];
    if (known !== undefined) return known;
    const stored = this.#dictionary?.[index];
    if (stored === undefined) throw new RangeError('a value is missing from its dictionary');
    const value = this.#convert(stored);
    if (!this.#leaf.mutable) this.#convertedDictionary[index] = value;
    return value;
  }

  #outOfStep(): RangeError {
    return new RangeError(
      `the column ${this.#chunk.decoder.pathInSchema.join('.')} does not have a value for each row`,
    );
  }

  #advance(): void {
    this.#entry++;
    while (this.#entry >= this.#length) {
      if (this.#entriesLeft <= 0) {
        this.definition = -1;
        this.repetition = 0;
        return;
      }
      this.#readPage();
    }
    this.definition = this.#definitions.length > 0 ? this.#definitions[this.#entry] : this.#fullDefinition;
    this.repetition = this.#repetitions.length > 0 ? this.#repetitions[this.#entry] : 0;
  }

  #storedPage(header: PageHeader): Uint8Array {
    const { compressed_page_size: size, crc } = header;
    const bytes = this.#chunk.bytes.subarray(this.#reader.offset, this.#reader.offset + size);
    if (bytes.length !== size) throw new RangeError('a page ends early');
    this.#reader.offset += size;
    if (crc !== undefined && this.#library.crc32(bytes) !== crc >>> 0)
      throw new RangeError('a page fails its checksum');
    return bytes;
  }

  #readPage(): void {
    const { parquetHeader, decompressPage, readDataPage, readDataPageV2, readPlain } = this.#library;
    const { decoder, checkSize } = this.#chunk;
    const header = parquetHeader(this.#reader);
    const stored = this.#storedPage(header);
    const { data_page_header: v1, data_page_header_v2: v2, dictionary_page_header: dictionary } = header;
    const about = v1 ?? v2 ?? dictionary;
    if (!about) return;
    // A run of equal values takes a few bytes in the file, and eight for each once it is decoded.
    checkSize(Math.max(header.uncompressed_page_size, about.num_values * 8));
    const unpack = (): Uint8Array =>
      decompressPage(stored, header.uncompressed_page_size, decoder.codec, decoder.compressors);
    if (about === dictionary) {
      // A copy, because the library reads past a view's end without a word if its buffer goes on.
      const view = new DataView(new Uint8Array(unpack()).buffer);
      this.#dictionary = readPlain({ view, offset: 0 }, decoder.type, about.num_values, decoder.element.type_length);
      this.#convertedDictionary = new Array(about.num_values);
      return;
    }
    const page: DataPage = v1 ? readDataPage(unpack(), v1, decoder) : readDataPageV2(stored, header, decoder);
    this.#definitions = page.definitionLevels ?? [];
    this.#repetitions = page.repetitionLevels;
    this.#values = page.dataPage;
    this.#areIndexes = about.encoding.endsWith('_DICTIONARY');
    this.#length = about.num_values;
    this.#entriesLeft -= about.num_values;
    this.#entry = this.#value = 0;
  }
}
