export { DEFAULT_MAX_RECORD_SIZE, RECORD_OPTIONS, type RecordOptions } from './record-options.ts';
export { type Scanner, scanText } from './scan-text.ts';
export { ScannedFile } from './scanned-file.ts';
