export { withWorkbook } from './with-workbook.ts';
export { XLSX_SAVER_OPTIONS, type XlsxSaverOptions, xlsxSaver } from './xlsx-saver.ts';
