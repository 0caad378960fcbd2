export { csvReader } from './csv-reader.ts';
export { CSV_READER_OPTIONS, type CsvReaderOptions } from './csv-reader-options.ts';
