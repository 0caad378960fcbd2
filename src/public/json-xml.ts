export { type JsonReaderOptions, jsonReader } from '@rowpipe/readers/json';
export { type NdjsonReaderOptions, ndjsonReader } from '@rowpipe/readers/ndjson';
export { type XmlReaderOptions, xmlReader } from '@rowpipe/readers/xml';
export { type JsonSaverOptions, jsonSaver } from '@rowpipe/savers/json';
export { type NdjsonSaverOptions, ndjsonSaver } from '@rowpipe/savers/ndjson';
export { type XmlSaverOptions, xmlSaver } from '@rowpipe/savers/xml';
