export { XLSX_READER_OPTIONS, type XlsxReaderOptions, xlsxReader } from './xlsx-reader.ts';
