export { XML_SAVER_OPTIONS, type XmlSaverOptions, xmlSaver } from './xml-saver.ts';
