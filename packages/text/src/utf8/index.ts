export { decodeUtf8 } from './decode-utf8.ts';
export { stopTable, writeUtf8 } from './write-utf8.ts';
