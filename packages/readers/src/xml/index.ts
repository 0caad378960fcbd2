export { decodeXml } from './decode-xml.ts';
export type { XmlReaderOptions } from './read-xml.ts';
export { XML_READER_OPTIONS, xmlReader } from './xml-reader.ts';
