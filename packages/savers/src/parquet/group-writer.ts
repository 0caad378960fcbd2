import type { CompressionCodec, SchemaElement } from 'hyparquet';
import type { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import type { ParquetField } from './parquet-type.ts';
import { schemaElements } from './schema-elements.ts';

export type Compression = 'snappy' | 'gzip' | 'brotli' | 'none';

export interface GroupOptions {
  /** Default `snappy`. */
  readonly compression?: Compression;
  /** The most rows in a row group, which is held in memory. Default 50,000; a group of large rows ends sooner. */
  readonly rowGroupSize?: number;
}

type Compressors = Partial<Record<CompressionCodec, (bytes: Uint8Array) => Uint8Array>>;
type Write = (bytes: Uint8Array) => Promise<void>;

const LARGEST_GROUP = 24 * 1024 * 1024;
const CODECS: Record<Compression, CompressionCodec> = {
  snappy: 'SNAPPY',
  gzip: 'GZIP',
  brotli: 'BROTLI',
  none: 'UNCOMPRESSED',
};

/** Roughly the bytes that an encoded value takes in memory. */
function sizeOf(value: unknown): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return value.length + 16;
  if (typeof value !== 'object' || value === null) return 16;
  return Object.values(value).reduce((sum: number, item) => sum + sizeOf(item), 32);
}

/** Gathers rows of encoded values by column, and writes them a row group at a time. */
export class GroupWriter {
  readonly #columns: readonly ParquetField[];
  readonly #schema: SchemaElement[];
  readonly #parquet: ParquetWriter;
  readonly #output: ByteWriter;
  readonly #write: Write;
  readonly #mostRows: number;
  #values: unknown[][];
  #rows = 0;
  #size = 0;

  static async create(columns: readonly ParquetField[], options: GroupOptions, write: Write): Promise<GroupWriter> {
    const [library, zlib] = await Promise.all([import('hyparquet-writer'), import('node:zlib')]);
    const compressors: Compressors = {
      GZIP: (bytes) => zlib.gzipSync(bytes),
      // Its default quality is meant for web assets, and is fifty times slower.
      BROTLI: (bytes) => zlib.brotliCompressSync(bytes, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 5 } }),
    };
    return new GroupWriter(library, compressors, columns, options, write);
  }

  private constructor(
    library: typeof import('hyparquet-writer'),
    compressors: Compressors,
    columns: readonly ParquetField[],
    { compression = 'snappy', rowGroupSize = 50_000 }: GroupOptions,
    write: Write,
  ) {
    this.#columns = columns;
    this.#schema = schemaElements(columns);
    this.#output = new library.ByteWriter();
    // The library would run JSON.stringify on JSON that is text already, so it is told of that type only at the end.
    const schema = this.#schema.map(
      (element): SchemaElement =>
        element.converted_type === 'JSON' ? { ...element, converted_type: 'UTF8' } : element,
    );
    this.#parquet = new library.ParquetWriter({
      writer: this.#output,
      schema,
      codec: CODECS[compression],
      compressors,
    });
    this.#write = write;
    this.#mostRows = rowGroupSize;
    this.#values = columns.map(() => []);
  }

  async add(rows: readonly (readonly unknown[])[]): Promise<void> {
    for (const cells of rows) {
      for (let index = 0; index < this.#values.length; index++) {
        this.#values[index].push(cells[index]);
        this.#size += sizeOf(cells[index]);
      }
      if (++this.#rows === this.#mostRows || this.#size >= LARGEST_GROUP) await this.#writeGroup();
    }
  }

  async #writeGroup(): Promise<void> {
    const columnData = this.#columns.map(({ name }, index) => ({ name, data: this.#values[index] }));
    await this.#parquet.write({ columnData, rowGroupSize: this.#mostRows });
    this.#values = this.#columns.map(() => []);
    this.#rows = this.#size = 0;
    await this.#drain();
  }

  #drain(): Promise<void> {
    const bytes = this.#output.getBytes().slice();
    this.#output.index = 0;
    return this.#write(bytes);
  }

  async finish(): Promise<void> {
    if (this.#rows > 0) await this.#writeGroup();
    this.#parquet.schema = this.#schema;
    await this.#parquet.finish();
    await this.#drain();
  }
}
