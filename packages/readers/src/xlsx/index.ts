export { listSheets } from './list-sheets.ts';
export { sheetNames } from './sheet-names.ts';
export { XLSX_READER_OPTIONS, type XlsxReaderOptions, xlsxReader } from './xlsx-reader.ts';
