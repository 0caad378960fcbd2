import { htmlSaver } from '@rowpipe/savers/html';
import { expect, test } from 'vitest';
import { save } from '../../support/table-runs.ts';

const html = async (rows, options) => (await save(rows, htmlSaver, options)).bytes.toString('latin1');

test('a fragment is the table alone, with names and values escaped', async () => {
  const rows = [
    { '<b>': `<i a="1">&'\r`, n: 1.5 },
    { '<b>': ['<'], n: null },
  ];
  expect(await html(rows, { fragment: true, nullToken: '<null>' })).toBe(`<table>
<thead>
<tr><th scope="col">&lt;b&gt;</th><th scope="col">n</th></tr>
</thead>
<tbody>
<tr><td>&lt;i a=&quot;1&quot;&gt;&amp;&#39;&#13;</td><td class="number">1.5</td></tr>
<tr><td>[&quot;&lt;&quot;]</td><td>&lt;null&gt;</td></tr>
</tbody>
</table>
`);
});

test('a page declares its encoding and escapes its title, also without rows', async () => {
  const page = await html([], { title: '</title>' });
  expect(page).toMatch(/^<!DOCTYPE html>.*<meta charset="UTF-8">.*<title>&lt;\/title&gt;<\/title>.*<\/html>\n$/s);
  expect(page).toContain('<caption>&lt;/title&gt;</caption>');
});

test('a character that the encoding lacks becomes a reference', async () => {
  expect(await html([{ a: 'é😀' }], { encoding: 'windows-1252' })).toContain('<td>é&#128512;</td>');
});

test('columns can be chosen, and the header left out', async () => {
  const table = await html([{ a: 'x', b: { c: 'y' } }], { fragment: true, header: false, columns: ['b.c'] });
  expect(table).toBe('<table>\n<tbody>\n<tr><td>y</td></tr>\n</tbody>\n</table>\n');
});

test('a character that a browser would drop rejects its row', async () => {
  const { report } = await save([{ a: 'a\0' }, { a: '\ud800' }, { a: '😀' }], htmlSaver);
  expect(report).toMatchObject({ inserted: 1, rejected: 2 });
});
