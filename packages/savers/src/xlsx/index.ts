export { type XlsxSaverOptions, xlsxSaver } from './xlsx-saver.ts';
