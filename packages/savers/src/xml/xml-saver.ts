import { checkArgument, checkOptions, is, listOf, type OptionChecks, type Saver } from '@rowpipe/core';
import { isTargetLocation, type TargetLocation } from '@rowpipe/files/disks';
import { FILE_OPTIONS, type FileSaverOptions, fileFrame } from '@rowpipe/savers/file';
import { inColumnOrder, saveEach } from '@rowpipe/savers/json';
import { RecordWriter } from './record-writer.ts';
import { hasForbidden, isXmlName, XmlEscaper } from './xml-escaper.ts';

export interface XmlSaverOptions extends FileSaverOptions {
  /** The elements from the root to a record, such as `catalog.product`. `rows.row` by default. */
  readonly path?: string;
  /** Fields to write as attributes, by their dotted path in the row. */
  readonly attributes?: string | readonly string[];
  /** Namespaces to declare on the root: each prefix with its URI. The prefix `''` is the default namespace. */
  readonly namespaces?: Readonly<Record<string, string>>;
}

const isDeclaration = ([prefix, uri]: [string, unknown]): boolean =>
  (prefix === '' || (isXmlName(prefix) && !/^(xml|xmlns|rowpipe)$/.test(prefix))) &&
  is.name.accepts(uri) &&
  !hasForbidden(String(uri));

const namesIn = (path: string): string[] => path.split(path.includes('/') ? '/' : '.').filter(Boolean);

export const XML_SAVER_OPTIONS: OptionChecks<XmlSaverOptions> = {
  ...FILE_OPTIONS,
  path: is.check('names joined by dots', (value) => typeof value === 'string' && namesIn(value).length > 0),
  attributes: is.names,
  namespaces: is.check(
    'an object of prefixes, each with a URI',
    (value) => is.object.accepts(value) && Object.entries(value as object).every(isDeclaration),
  ),
};

/** Other parsers know an encoding only by its registered name, and iconv takes many more. */
function declaredName(encoding: string): string {
  return encoding
    .replace(/^(?:utf-?16(?:le|be)?|ucs-?2)$/i, 'UTF-16')
    .replace(/^utf-?32(?:le|be)?$/i, 'UTF-32')
    .replace(/^(?:cp|win|windows)?(125\d)$/i, 'windows-$1')
    .replace(/^latin-?1$/i, 'ISO-8859-1')
    .replace(/^ascii$/i, 'US-ASCII')
    .replace(/^(?:sjis|shiftjis)$/i, 'Shift_JIS');
}

/**
 * Writes an element for each row. Any names and text give well-formed XML, which `xmlReader` reads back.
 *
 * @example
 * pipeline.to(xmlSaver('feed.xml', { path: 'catalog.product', attributes: ['id'] }))
 */
export function xmlSaver(location: TargetLocation, options: XmlSaverOptions = {}): Saver<unknown> {
  checkArgument('xmlSaver', 'the location', location, isTargetLocation);
  checkOptions('xmlSaver', options, XML_SAVER_OPTIONS);
  const { path = 'row', namespaces = {} } = options;
  const names = namesIn(path);
  return fileFrame<unknown>(location, options, async (file, context) => {
    const escaper = new XmlEscaper(file.encoding, Object.keys(namespaces));
    const writer = new RecordWriter(escaper, names[names.length - 1], listOf(options.attributes));
    const inOrder = inColumnOrder(context.shape);
    const outer = (names.length > 1 ? names.slice(0, -1) : ['rows']).map((name) => escaper.name(name));
    const declarations = Object.entries(namespaces)
      .map(([prefix, uri]) => ` xmlns${prefix && `:${prefix}`}="${escaper.attribute(uri)}"`)
      .join('');
    const opening = outer.map((name, index) => `<${name}${index === 0 ? declarations : ''}>`).join('');
    const closing = outer
      .map((name) => `</${name}>`)
      .reverse()
      .join('');
    await file.write(`<?xml version="1.0" encoding="${declaredName(file.encoding.name)}"?>\n${opening}\n`);
    return {
      async save(batch) {
        let text = '';
        const saved = saveEach(batch, context.rejectsLeft(), (row) => {
          text += `${writer.write(inOrder ? inOrder(row) : row)}\n`;
        });
        await file.write(text);
        return saved;
      },
      finish: () => file.write(`${closing}\n`),
    };
  });
}
