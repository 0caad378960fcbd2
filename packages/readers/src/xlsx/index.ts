export { type XlsxReaderOptions, xlsxReader } from './xlsx-reader.ts';
