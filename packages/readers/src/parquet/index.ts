export { PARQUET_READER_OPTIONS, type ParquetReaderOptions, parquetReader } from './parquet-reader.ts';
