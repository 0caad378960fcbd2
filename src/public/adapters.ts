export { type FileReaderOptions, fileReader, type InputFile } from '@rowpipe/readers/file';
export { type FileSaverOptions, type FileWriter, fileSaver, type OutputFile } from '@rowpipe/savers/file';
