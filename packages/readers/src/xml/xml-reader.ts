import { checkArgument, checkOptions, is, type OptionChecks, type Reader, type Row } from '@rowpipe/core';
import { isSourceLocation, type SourceLocation } from '@rowpipe/files/disks';
import { RECORD_OPTIONS } from '@rowpipe/readers/scanning';
import type { XmlReaderOptions } from './read-xml.ts';

export const XML_READER_OPTIONS: OptionChecks<XmlReaderOptions> = {
  ...RECORD_OPTIONS,
  path: is.name,
  lists: is.names,
  markup: is.names,
  attributePrefix: is.string,
  namespaces: is.check(
    'an object of prefixes, each with a URI or a list of URIs',
    (value) => is.object.accepts(value) && Object.values(value as object).every(is.names.accepts),
  ),
};

/**
 * Reads a row from each record element, with its attributes and children as fields.
 *
 * @example
 * from(xmlReader('feed.xml', { path: 'catalog.product', lists: ['images.image'] }))
 */
export function xmlReader<T = Row>(location: SourceLocation, options: XmlReaderOptions = {}): Reader<NoInfer<T>> {
  checkArgument('xmlReader', 'the location', location, isSourceLocation);
  checkOptions('xmlReader', options, XML_READER_OPTIONS);
  return {
    async *read(context) {
      yield* (await import('./read-xml.ts')).readXml(location, options, context);
    },
  } as Reader<T>;
}
