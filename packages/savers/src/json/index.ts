export { JSON_OPTIONS, type JsonOptions, jsonRows } from './json-rows.ts';
export { type JsonSaverOptions, jsonSaver } from './json-saver.ts';
export { writeRows } from './write-rows.ts';
