export { csvSaver } from './csv-saver.ts';
export { CSV_SAVER_OPTIONS, type CsvSaverOptions } from './csv-saver-options.ts';
