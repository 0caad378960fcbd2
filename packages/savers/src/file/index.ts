export { FILE_OPTIONS, type FileFormat, type FileOptions, fileSaver, type OutputFile } from './file-saver.ts';
export { escapeUnwritable, type TextEncoding } from './text-encoding.ts';
