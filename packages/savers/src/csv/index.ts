export { csvSaver } from './csv-saver.ts';
export type { CsvSaverOptions } from './csv-saver-options.ts';
