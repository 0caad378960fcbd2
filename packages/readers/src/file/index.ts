export { type FileReaderOptions, fileReader, type InputFile } from './file-reader.ts';
