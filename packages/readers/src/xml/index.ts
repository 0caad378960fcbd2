export { decodeXml } from './decode-xml.ts';
export { XML_READER_OPTIONS, type XmlReaderOptions, xmlReader } from './xml-reader.ts';
