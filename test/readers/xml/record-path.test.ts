import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { from } from '@rowpipe/core';
import { xmlReader } from '@rowpipe/readers/xml';
import { expect, test } from 'vitest';
import { scratch } from '../../support/files.ts';
import { outcomeOf } from '../json/support.ts';

const read = (input, options, size) => outcomeOf(xmlReader, input, options, size);

test.each([
  ['d.p', 2, '<d><p><a/></p><p><a/></p></d>'],
  ['d.t', 2, '<d><t>a</t><t>b</t></d>'],
  ['d.body.p', 2, '<d><head><at>1</at></head><body><p a="1"/><p a="2"/></body></d>'],
  ['orders.order', 1, '<orders><order><id/><line a="1"/><line a="2"/></order></orders>'],
  ['d.categories.category', 1, '<d><at>1</at><categories><category a="1"/></categories></d>'],
  ['d.p', 1, '<d><p><a>1</a><t>x</t><t>y</t></p></d>'],
  ['person', 1, '<person><name>A</name><home><city>B</city></home></person>'],
  ['feed.entry', 1, '<feed><link href="a"/><link href="b"/><entry><id/></entry></feed>'],
  ['rss.channel.item', 1, '<rss><channel><title>A</title><item><guid/></item></channel></rss>'],
])('detects %s, with a notice, at every chunking (%#)', async (path, count, text) => {
  const whole = await read(text);
  expect(whole.notices[0]).toContain(`"${path}"; set path`);
  expect(whole.rows).toHaveLength(count);
  expect(await read(text, {}, 1)).toEqual(whole);
});

test('names the elements that a detected path leaves out', async () => {
  const { notices } = await read('<d><head><at/></head><p a="1"/><p a="2"/><bundle a="3"/></d>');
  expect(notices[1]).toBe('elements outside the records were not read: d.head, d.bundle');
});

test.each([2, 30_000])('refuses to choose between two lists, when the first has %i items', async (count) => {
  const { error } = await read(`<d><a>${'<x n="1"/>'.repeat(count)}</a><b><y n="1"/><y n="2"/></b></d>`);
  expect(error).toMatchObject({
    code: 'AMBIGUOUS_INPUT',
    message: expect.stringContaining('Set path to one of: d.a.x, d.b.y'),
  });
});

test('asks for a path when the start of the file shows nothing', async () => {
  expect((await read(`<d><!--${'x'.repeat(300_000)}--><p/></d>`)).error.code).toBe('AMBIGUOUS_INPUT');
});

test.each([
  ['<d/>', undefined],
  ['<response><orders count="0">\n</orders></response>', undefined],
  ['<d></d>', 'p'],
  ['<d><at>1</at><list/></d>', 'd.list.p'],
])('reads no rows from %j', async (text, path) => {
  expect(await read(text, { path })).toMatchObject({ rows: [], error: undefined });
});

test.each([
  ['p', ['1', '2']],
  ['b.p', ['2']],
  ['d/b/p', ['2']],
  ['/d/p', ['1']],
])('takes the path %s', async (path, values) => {
  expect((await read('<d><p>1</p><b><p>2</p></b></d>', { path })).rows).toEqual(values.map((value) => ({ value })));
});

test('suggests the nearest path for one that matches nothing', async () => {
  expect((await read('<d><product><a/></product></d>', { path: 'd.produkt' })).error).toMatchObject({
    code: 'NOT_FOUND',
    message: expect.stringContaining('Did you mean "d.product"?'),
  });
});

test('reads all files of a glob by the path of the first', async () => {
  const folder = scratch();
  writeFileSync(join(folder, '1.xml'), '<d><p a="1"/><p a="2"/></d>');
  writeFileSync(join(folder, '2.xml'), '<d><p a="3"><x b=""/><x b=""/></p></d>');
  expect(await from(xmlReader(join(folder, '*.xml'))).count()).toBe(3);
});
