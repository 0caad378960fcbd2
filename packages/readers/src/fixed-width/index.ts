export { FIXED_WIDTH_READER_OPTIONS, type FixedWidthReaderOptions, fixedWidthReader } from './fixed-width-reader.ts';
export { parseLayout } from './parse-layout.ts';
