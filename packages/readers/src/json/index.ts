export { FlatRecords } from './flat-records.ts';
export {
  JSON_READER_OPTIONS,
  type JsonReaderOptions,
  jsonReader,
} from './json-reader.ts';
export { JsonRecord } from './json-record.ts';
