export { type XmlSaverOptions, xmlSaver } from './xml-saver.ts';
