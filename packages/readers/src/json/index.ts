export { type JsonReaderOptions, jsonReader } from './json-reader.ts';
export { JsonRecord } from './json-record.ts';
export { RECORD_OPTIONS, type RecordOptions } from './record-options.ts';
export { type Scanner, scanText } from './scan-text.ts';
export { ScannedFile } from './scanned-file.ts';
