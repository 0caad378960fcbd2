export { chooseFormat } from './choose-format.ts';
export { fileNameOf } from './file-name.ts';
export { type Format, type FormatOptions, isFormat } from './format.ts';
export { Formats, type FormatWith } from './formats.ts';
export { type Peeked, peek } from './peek.ts';
export { SQLITE_FILE } from './sniff-format.ts';
