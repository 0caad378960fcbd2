export { PARQUET_SAVER_OPTIONS, type ParquetSaverOptions, parquetSaver } from './parquet-saver.ts';
