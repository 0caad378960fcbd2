export { inColumnOrder } from './in-column-order.ts';
export { JSON_SAVER_OPTIONS, type JsonSaverOptions, jsonSaver } from './json-saver.ts';
export { JSON_OPTIONS, type JsonOptions, JsonWriter } from './json-writer.ts';
export { saveEach } from './save-each.ts';
