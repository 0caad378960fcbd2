import { jsonReader } from '@rowpipe/readers/json';
import { xmlReader } from '@rowpipe/readers/xml';
import { expect, test } from 'vitest';
import { csv, mapped } from './support.ts';

const BOOK = {
  title: 'name',
  pages: 'size.pages.~int()',
  photos: [{ file: 'photo.*.src', rank: 'photo.*.rank.~int()', book: 'name', shown: true }],
};
const photo = (file, rank, book) => ({ file, rank, book, shown: true });

test.each([
  [
    'JSON',
    jsonReader(
      Buffer.from(`[{"name":"A","size":{"pages":9},"photo":[{"src":"a","rank":1},{"src":"b","rank":2}]},
        {"name":"B","size":null,"photo":[{"src":"c","rank":1}]}]`),
    ),
  ],
  [
    'XML',
    xmlReader(
      Buffer.from(`<books><book name="A"><size pages="9"/><photo src="a" rank="1"/><photo src="b" rank="2"/></book>
        <book name="B"><size/><photo src="c" rank="1"/></book></books>`),
    ),
  ],
  [
    'CSV with numbered columns',
    csv('name,size.pages,photo.0.src,photo.0.rank,photo.1.src,photo.1.rank\nA,9,a,1,b,2\nB,,c,1,,\n'),
  ],
  [
    'CSV with JSON cells',
    csv(
      'Name,size.pages,photo\nA,9,"[{""src"":""a"",""rank"":1},{""src"":""b"",""rank"":2}]"\nB,,"[{""src"":""c"",""rank"":1}]"\n',
    ),
  ],
])('one map reads %s alike', async (_, source) => {
  expect((await mapped(BOOK, source)).rows).toEqual([
    { title: 'A', pages: 9, photos: [photo('a', 1, 'A'), photo('b', 2, 'A')] },
    { title: 'B', pages: null, photos: [photo('c', 1, 'B')] },
  ]);
});

test('an empty or null list gives no children, and a missing one leaves them alone', async () => {
  const { rows } = await mapped({ tags: [{ name: 'tag.*' }] }, [{ tag: [] }, { tag: null }, {}]);
  expect(rows).toEqual([{ tags: [] }, { tags: [] }, {}]);
});

test('loops nest, flatten, and give lists of values', async () => {
  const row = {
    v: [
      { sku: 'a', img: [{ n: 1 }, { n: 2 }] },
      { sku: 'b', img: [] },
    ],
    tag: ['x'],
  };
  const { rows } = await mapped(
    {
      variants: [{ sku: 'v.*.sku', images: [{ file: '~concat(v.*.sku,-,v.*.img.*.n)' }], tags: ['tag.*'] }],
      numbers: [{ n: 'v.*.img.*.n' }],
      skus: 'v.*.sku',
      both: ['tag.*', 'v.*.sku', 'v.0.sku'],
    },
    [row],
  );
  expect(rows).toEqual([
    {
      variants: [
        { sku: 'a', images: [{ file: 'a-1' }, { file: 'a-2' }], tags: ['x'] },
        { sku: 'b', images: [], tags: ['x'] },
      ],
      numbers: [{ n: 1 }, { n: 2 }],
      skus: ['a', 'b'],
      both: ['x', 'a', 'b', 'a'],
    },
  ]);
});

test('the loop symbol can be another', async () => {
  const { rows } = await mapped({ ids: [{ id: '~int(item.#.id)' }] }, [{ item: [{ id: '1' }] }], { loopSymbol: '#' });
  expect(rows).toEqual([{ ids: [{ id: 1 }] }]);
});

test('a child for which the source has no values is not made', async () => {
  const map = {
    seo: { title: 'T', kind: "~concat('page')" },
    photos: [
      { file: 'P1', rank: 1 },
      { file: 'P2', rank: 2 },
    ],
  };
  expect((await mapped(map, csv('T,P1,P2,id\nt,,b,1\n,,,2\n'))).rows).toEqual([
    { seo: { title: 't', kind: 'page' }, photos: [{ file: 'b', rank: 2 }] },
    { seo: null, photos: [] },
  ]);
});

test('a reject names every source column that failed, with its position', async () => {
  const row = { name: [{ en: 'a' }, { en: 'b' }], size: { pages: 'x' }, photo: [{ rank: 1 }, { rank: 'top' }] };
  const { rejects } = await mapped({ ...BOOK, title: 'name.en' }, [row]);
  expect(rejects[0].split(/; (?!put)/)).toEqual([
    'name.en: is in a list of 2; put * or a position before "en"',
    'size.pages: "x" is not a number',
    'photo.1.rank: "top" is not a number',
  ]);
});

test('a missing column is told with its place in the map', async () => {
  const map = { id: 'id', seo: { title: 'titel' } };
  const message = 'data_map.seo.title: there is no column "titel". Did you mean "title"?';
  const source = csv('id,title\n1,a\n');
  expect(await mapped(map, source)).toMatchObject({ rows: [{ id: '1' }], notices: [message] });
  await expect(mapped(map, source, { strictHeaders: true })).rejects.toMatchObject({
    code: 'COLUMN_MISMATCH',
    message,
  });
  await expect(mapped({ seo: map.seo }, source)).rejects.toMatchObject({ code: 'COLUMN_MISMATCH', message });
});

test('a path that no row has is told at the end', async () => {
  const { notices } = await mapped(
    { a: 'nmae', b: [{ c: 'tag.*.lable' }], d: 'late' },
    [{ tag: [{ label: 1 }] }, { late: 1 }],
    {},
    1,
  );
  expect(notices).toEqual(['data_map.a: no row has "nmae"', 'data_map.b[0].c: no row has "tag.*.lable"']);
});

test('odd names are ordinary names', async () => {
  const map = JSON.parse('{"__proto__": "constructor", "a.b": "No\\\\.", "c": {"__proto__": "Price (net).~int()"}}');
  const { rows } = await mapped(map, csv('constructor,No.,Price (net)\nx,y,3\n'));
  expect(JSON.stringify(rows)).toBe('[{"__proto__":"x","a.b":"y","c":{"__proto__":3}}]');
});
