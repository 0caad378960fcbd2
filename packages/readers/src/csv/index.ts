export { csvReader } from './csv-reader.ts';
export type { CsvReaderOptions } from './csv-reader-options.ts';
