import { Decimal } from '@rowpipe/core';
import { xmlReader } from '@rowpipe/readers/xml';
import { xmlSaver } from '@rowpipe/savers/xml';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fuzzing, rowsOf, written } from '../../readers/json/support.ts';

const bodyOf = async (rows, options, runOptions) =>
  String(await written(xmlSaver, rows, options, runOptions)).replace(/^<\?xml.*\n/, '');

test('writes plain elements, with every digit and with null apart from empty text', async () => {
  const row = {
    id: 2n ** 64n,
    n: new Decimal('1.10'),
    at: new Date(0),
    no: null,
    s: '',
    gone: undefined,
    t: ['a', '<&\r'],
  };
  expect(await bodyOf([row])).toBe(
    '<rows>\n<row><id>18446744073709551616</id><n>1.10</n><at>1970-01-01T00:00:00.000Z</at><no/><s></s>' +
      '<t>a</t><t>&lt;&amp;&#13;</t></row>\n</rows>\n',
  );
});

test('writes the path, attributes and namespaces that it is given', async () => {
  const options = { path: 'rss.channel.item', attributes: ['id', 'g:price.currency'], namespaces: { g: 'urn:g' } };
  expect(await bodyOf([{ id: 'a"\n', 'g:price': { currency: 'EUR', value: 5 }, 'h:x': 1 }], options)).toBe(
    '<rss xmlns:g="urn:g"><channel>\n<item id="a&quot;&#10;"><g:price currency="EUR">5</g:price>' +
      '<h_x003A_x>1</h_x003A_x></item>\n</channel></rss>\n',
  );
});

test('marks only what XML cannot say', async () => {
  expect(await bodyOf([{ '1 a': ['x'], b: [], c: '\x01' }])).toBe(
    '<rows>\n<row xmlns:rowpipe="urn:rowpipe"><_x0031__x0020_a rowpipe:as="item">x</_x0031__x0020_a>' +
      '<b rowpipe:as="list"/><c rowpipe:as="escaped">_x0001_</c></row>\n</rows>\n',
  );
});

const pieces = [...'a1 .:-<>&"\'\t\n\r\0\x1f\x85é€ł😀\ufffe_', '\ud800', ']]>', '_x0041_', '_x0041', '_x_', 'xml'];
const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 4 });
const name = fc.oneof(text, fc.constantFrom('a', 'value', 'row', 'item', 'xmlns', '__proto__', '_bsontype', 'xsi:nil'));
const { row } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, text, fc.constant(null), fc.array(tie('value'), { maxLength: 3 }), tie('row')),
  row: fc.dictionary(name, tie('value'), { maxKeys: 3, noNullPrototype: true }),
}));

test.each([
  {},
  { encoding: 'latin1' },
  { encoding: 'utf-16be' },
  { attributes: ['a', 'xmlns', 'a.a', 'row.a', 'value.value'] },
])('any names, text and nesting read back the same, with %j', async (options) => {
  const rows = fc.sample(row, fuzzing(300));
  const bytes = await written(xmlSaver, rows, options);
  expect(await rowsOf(xmlReader, bytes)).toEqual(rows);
  if (!options.encoding) expect(String(bytes)).not.toMatch(/[^\t\n -\ufffc\u{10000}-\u{10ffff}]|\]\]>/u);
});

test.each([[[]], [[{}]], [[{ lines: [{ n: '1' }, { n: '2' }] }]]])('%j reads back without a path', async (rows) => {
  expect(await rowsOf(xmlReader, await written(xmlSaver, rows))).toEqual(rows);
});

test('rejects a row with a value that has no text, and writes the others', async () => {
  const loop = {};
  loop.self = loop;
  const rows = [{ a: { b: new Map() } }, { a: 1 }, loop];
  await expect(written(xmlSaver, rows)).rejects.toThrow('record 1, a.b: Map');
  expect(await bodyOf(rows, {}, { maxErrors: 2 })).toBe('<rows>\n<row><a>1</a></row>\n</rows>\n');
});
