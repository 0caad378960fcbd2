import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { from } from '@rowpipe/core';
import { xmlReader } from '@rowpipe/readers/xml';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { scratch } from '../../support/files.ts';
import { outcomeOf, rowsOf } from '../json/support.ts';

const read = (input, options, size) => outcomeOf(xmlReader, input, { path: 'r', ...options }, size);

test.each([
  ['text untouched', '<r><a> 007 </a><b>1e3</b></r>', { a: ' 007 ', b: '1e3' }],
  ['null apart from empty text', '<r><a/><b></b><c xsi:nil="true"></c></r>', { a: null, b: '', c: null }],
  [
    'attributes as fields',
    '<r id="1"><p cur="EUR">2</p><q n="">\n</q></r>',
    { id: '1', p: { cur: 'EUR', value: '2' }, q: { n: '' } },
  ],
  ['an attribute beside its namesake', '<r id="1"><id>2</id></r>', { '@id': '1', id: '2' }],
  [
    'nested and repeated elements',
    '<r>\n <a><b>1</b><c/><b/><b>3</b></a>\n</r>',
    { a: { b: ['1', null, '3'], c: null } },
  ],
  ['CDATA and references', '<r><a>&lt;&#233;&#x1F600;<![CDATA[<&]]]>&#13;</a></r>', { a: '<é😀<&]\r' }],
  ['text around comments', '<r><a>x<!-- > -->y<?p >?>&nbsp;</a></r>', { a: 'xy\u00a0' }],
  ['mixed content as XML', '<r><a>x &amp; <b c="1">y</b><br/>.</a></r>', { a: 'x &amp; <b c="1">y</b><br/>.' }],
  ['stray text in a record', '<r>x<a>1</a></r>', { a: '1', value: 'x' }],
  ['a record of only text', '<r>x</r>', { value: 'x' }],
  ['prefixes as written', '<r xmlns="u" xmlns:g="v"><g:id g:k="1"/></r>', { 'g:id': { 'g:k': '1' } }],
  ['coded names', '<r><Unit_x0020_Price>1</Unit_x0020_Price><pos_x_max/></r>', { 'Unit Price': '1', pos_x_max: null }],
  [
    'inherited names',
    '<r constructor="1"><__proto__><a/></__proto__></r>',
    JSON.parse('{"constructor":"1","__proto__":{"a":null}}'),
  ],
])('reads %s, in both parsers', async (_, record, row) => {
  const { rows } = await read(`<d>${record}${record}</d>`);
  expect(rows.map(Object.entries)).toEqual([row, row].map(Object.entries));
});

test('makes a declared list of an element that repeats only sometimes', async () => {
  const text = '<d><r><t><i>a</i></t></r><r><t><i>a</i><i>b</i></t></r></d>';
  expect((await read(text)).notices).toEqual([expect.stringMatching(/"t.i".*name it in lists/)]);
  expect(await read(text, { lists: 't.i' })).toMatchObject({
    rows: [{ t: { i: ['a'] } }, { t: { i: ['a', 'b'] } }],
    notices: [],
  });
});

test('keeps declared markup as text, and marks attributes on request', async () => {
  const { rows } = await read('<r id="1"><a><p>x</p></a><b>&amp;</b></r>', {
    markup: ['a', 'b'],
    attributePrefix: '@',
  });
  expect(rows).toEqual([{ '@id': '1', a: '<p>x</p>', b: '&amp;' }]);
});

test('finds names by their namespace, whatever prefix the document chose', async () => {
  const text = '<d xmlns:x="urn:a"><x:r><id xmlns="urn:b">1</id></x:r><x:r xmlns:x="urn:c"/><x:r x:k="2"/></d>';
  expect((await read(text, { namespaces: { '': 'urn:a', b: 'urn:b' } })).rows).toEqual([{ 'b:id': '1' }, { k: '2' }]);
});

test.each([1, 65_536])('gives the line on which each record starts, in chunks of %i bytes', async (size) => {
  expect(await read('<d>\r\n<r\n/><r><a>x\r\ny</a></r>\r\r<r/><!--\n--><r/></d>', {}, size)).toMatchObject({
    rows: [{}, { a: 'x\ny' }, {}, {}],
    lines: [2, 3, 6, 7],
  });
});

test.each([
  ['ISO-8859-1', 'latin1', 'Ã©'],
  ['Shift_JIS', 'shift_jis', '日本'],
  ['UTF-16', 'utf-16', 'ł😀'],
  ['UTF-16', 'utf-16be', 'ł😀'],
  ['UTF-16', 'utf-8', 'ł😀'],
])('honours a declaration of %s in a file saved as %s', async (declared, actual, value) => {
  const bytes = iconv.encode(`<?xml version="1.0" encoding="${declared}"?><r>${value}</r>`, actual);
  for (const size of [1, 65_536]) expect((await read(bytes, {}, size)).rows).toEqual([{ value }]);
});

test('refuses bytes that belie the declaration, until encoding is set', async () => {
  const bytes = Buffer.from('<?xml version="1.0" encoding="UTF-8"?><r>é</r>', 'latin1');
  expect((await read(bytes)).error.message).toContain('Set encoding');
  expect((await read(bytes, { encoding: 'latin1' })).rows).toEqual([{ value: 'é' }]);
});

test('expands internal entities', async () => {
  const doctype = `<!DOCTYPE r SYSTEM "unread.dtd" [<!ENTITY n 'A &amp; "B"'><!ENTITY N "&n;&#169;"><!ENTITY e "">]>`;
  expect((await read(`${doctype}<r a="&N;">&n;&e;</r>`)).rows).toEqual([{ a: 'A & "B"©', value: 'A & "B"' }]);
});

test('never reads an external entity', async () => {
  const path = join(scratch(), 'private.txt');
  writeFileSync(path, 'private');
  const outcome = await read(`<!DOCTYPE r [<!ENTITY x SYSTEM "file://${path}"><!ENTITY y "&x;">]><r>&y;</r>`);
  expect(outcome).toMatchObject({ rows: [], error: { code: 'UNSAFE_OPERATION' } });
});

test('bounds entities that multiply, in one record or over many', async () => {
  const levels = Array.from({ length: 12 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`);
  const doctype = `<!DOCTYPE d [<!ENTITY e0 "ha">${levels.join('')}]>`;
  expect((await read(`${doctype}<r>&e12;</r>`)).error.code).toBe('LIMIT_EXCEEDED');
  expect((await read(`${doctype}<d>${'<r>&e6;</r>'.repeat(100)}</d>`)).error.code).toBe('LIMIT_EXCEEDED');
});

test.each([
  ['<d><r/>\n<r><a></b></r></d>', 'expected </a>'],
  ['<d><r/>\n<r>A & B</r></d>', '"&amp;"'],
  ['<d><r/>\n<r>&what;</r></d>', '&what; is not a known entity'],
  ['<d><r/>\n<r a="1" a="2"/></d>', 'the attribute "a" twice'],
  ['<r/>\n<r/>', 'second root'],
  ['<!DOCTYPE d [<!ENTITY a "&a;">]><d><r/>\n&a;</d>', 'refers to itself'],
  ['<!DOCTYPE d [<!ENTITY a "<b/>">]><d><r/>\n&a;</d>', 'holds markup'],
])('gives the rows before the fault in %j, and its line', async (text, reason) => {
  expect(await read(text)).toMatchObject({
    rows: [{}],
    error: { code: 'MALFORMED_INPUT', line: 2, message: expect.stringContaining(reason) },
  });
});

test('refuses a DOCTYPE that is not closed', async () => {
  expect((await read('<!DOCTYPE r [<!ENTITY e "E"><r/>')).error.message).toContain('the DOCTYPE is not closed');
});

test('fails wherever the file is cut short', async () => {
  const text = '<?xml version="1.0"?><d><r a="1"/><r><b>x</b></r></d>';
  for (let length = 0; length < text.length; length++) {
    expect((await read(text.slice(0, length), { path: undefined })).error?.code).toBe('MALFORMED_INPUT');
  }
});

test('takes a long attribute, and refuses what is endless without reading on', async () => {
  const long = 'x'.repeat(200_000);
  expect(await rowsOf(xmlReader, `<r a="${long}"/>`)).toEqual([{ a: long }]);
  async function* endless(start, filler) {
    yield start;
    for (;;) yield filler.repeat(1000);
  }
  const count = (source) => from(xmlReader(source, { path: 'r', maxRecordSize: 5000 })).count();
  await expect(count(endless('<d>\n<r>', '<a/>'))).rejects.toThrow(/line 2.*maxRecordSize/);
  await expect(count(endless('<d><!--', 'x'))).rejects.toThrow(/maxRecordSize/);
  await expect(count(endless('<r>', '<a>'))).rejects.toThrow(/maxDepth/);
});

test('closes its source when the consumer stops early', async () => {
  const stream = Readable.from(['<d>', ...Array(100).fill('<r a="1"/>'.repeat(1000))]);
  expect(await from(xmlReader(stream)).first()).toEqual({ a: '1' });
  expect(stream.destroyed).toBe(true);
});
