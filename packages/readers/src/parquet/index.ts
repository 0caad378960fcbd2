export { PARQUET_READER_OPTIONS, parquetReader } from './parquet-reader.ts';

export type { ParquetReaderOptions } from './read-parquet.ts';
