export { XML_READER_OPTIONS, type XmlReaderOptions, xmlReader } from './xml-reader.ts';
