export { type EncodedFile, FILE_OPTIONS, type FileSaverOptions, type FileWriter, fileFrame } from './file-frame.ts';
export { fileSaver, type OutputFile } from './file-saver.ts';
export { escapeUnwritable, type TextEncoding } from './text-encoding.ts';
