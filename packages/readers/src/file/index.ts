export { type FileReaderOptions, fileReader, type InputFile, readFiles } from './file-reader.ts';
