export { type ListedSheet, listSheets } from './list-sheets.ts';
export { XLSX_READER_OPTIONS, type XlsxReaderOptions, xlsxReader } from './xlsx-reader.ts';
