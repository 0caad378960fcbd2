export { type XmlReaderOptions, xmlReader } from './xml-reader.ts';
