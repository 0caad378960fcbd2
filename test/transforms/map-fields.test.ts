import { createHook } from 'node:async_hooks';
import { from, rejectRow } from '@rowpipe/core';
import { convert, mapFields, validate } from 'rowpipe';
import { describe, expect, it } from 'vitest';
import { outcome, shaped, table } from './outcome.ts';

const mapped = async (source, fields, options?) => (await outcome(source, mapFields(fields, options))).rows;

describe('finding columns', () => {
  it('renames, and takes the first alias that is a column, even where its cell is empty', async () => {
    const source = table(['EAN', 'Title', 'Name', 'Other'], ['00412', 'a', null, 'x']);
    expect(await mapped(source, { ean: 'EAN', name: ['Label', 'Name', 'Title'], second: 1 })).toStrictEqual([
      { ean: '00412', name: null, second: 'a' },
    ]);
  });

  it('finds names despite case, spaces and punctuation, with a header or without', async () => {
    const fields = { email: 'email', first: 'first_name' };
    const rows = [{ email: 'a', first: 'b' }];
    expect(await mapped(table(['E-Mail', ' First Name '], ['a', 'b']), fields)).toEqual(rows);
    expect(await mapped([{}, { 'E-Mail': 'a', firstName: 'b' }], fields)).toEqual([{}, ...rows]);
  });

  it('takes neither Price for Price %, nor the line of a rejects file for a column', async () => {
    const fields = { price: 'Price', share: 'Price %', line: 'line' };
    expect(await mapped(table(['Price', '_line', '_error'], ['5', '2', 'x']), fields)).toEqual([{ price: '5' }]);
    expect(await mapped([{ Price: '5', _line: 2, _error: 'x' }], fields)).toEqual([{ price: '5' }]);
  });

  it('prefers a name with a dot to a path, and a path to a loose match', async () => {
    expect(await mapped(table(['a.b', 'a'], [1, { b: 2 }]), { x: 'a.b' })).toEqual([{ x: 1 }]);
    expect(await mapped(table(['AB', 'a'], [1, { b: 2 }]), { x: 'a.b' })).toEqual([{ x: 2 }]);
    const rows = [{ 'a.b': 1, a: { b: 2 } }, { AB: 1, a: { b: 2 } }, { a: null }, { a: 'text' }];
    expect(await mapped(rows, { x: 'a.b' })).toStrictEqual([{ x: 1 }, { x: 2 }, { x: null }, {}]);
  });

  it('keeps absent, null and empty apart', async () => {
    const rows = [{ b: 1 }, { a: null }, { a: '' }];
    expect(await mapped(rows, { a: { convert: convert.trim() } })).toStrictEqual([{}, { a: null }, { a: '' }]);
    expect(await mapped(rows, { a: { default: 0 } })).toEqual([{ a: 0 }, { a: 0 }, { a: '' }]);
  });

  it('treats __proto__ and constructor as ordinary names', async () => {
    const fields = JSON.parse('{"__proto__.polluted":"__proto__","c":"constructor","d":"x.toString"}');
    const [row] = await mapped([JSON.parse('{"__proto__":1,"x":{}}')], fields);
    expect(JSON.stringify(row)).toBe('{"__proto__":{"polluted":1}}');
    expect({}.polluted).toBeUndefined();
  });

  it('keeps unmapped columns on request', async () => {
    const { rows, shape } = await outcome(table(['A', 'B'], [1, 2]), mapFields({ x: 'a' }, { unmapped: 'keep' }));
    expect([rows, shape.columns]).toEqual([[{ x: 1, B: 2 }], [{ name: 'x' }, { name: 'B' }]]);
  });
});

describe('headers', () => {
  const source = table(['EAN', 'Prize'], ['1', '2']);

  it('leaves a missing column absent, with a notice that suggests the nearest', async () => {
    const { rows, notices, shape } = await outcome(source, mapFields({ ean: 'EAN', price: 'Price' }));
    expect([rows, shape.columns]).toStrictEqual([[{ ean: '1' }], [{ name: 'ean' }]]);
    expect(notices).toEqual(['there is no column "Price". Did you mean "Prize"?']);
  });

  it.each([
    [{ ean: 'EAN', price: 'Price' }, { strictHeaders: true }],
    [{ ean: 'EAN', price: { from: 'Price', required: true } }, {}],
  ])('fails before the first row for a column that is needed', async (fields, options) => {
    for (const rows of [table(['EAN', 'Prize']), [{ EAN: 1, Prize: 2 }]]) {
      await expect(mapped(rows, fields, options)).rejects.toMatchObject({
        code: 'COLUMN_MISMATCH',
        hint: 'Did you mean "Prize"?',
      });
    }
  });

  it('fails where no mapped column is there at all', async () => {
    await expect(mapped(source, { a: 'x', b: 'y' })).rejects.toThrow('in.csv: there is no column "x"');
  });

  it('tells of a name that no row of a source without a header had', async () => {
    const { notices } = await outcome([{ name: 1 }, { late: 1 }], mapFields({ a: 'nome', b: 'late' }), {
      batchSize: 1,
    });
    expect(notices).toEqual(['there is no column "nome". Did you mean "name"?']);
  });
});

describe('nesting and loops', () => {
  it('builds objects and lists, converting each item', async () => {
    const row = { City: 'Ulm', Image: [{ src: ' a ', pos: '1' }, { src: 'b' }], Tags: 'x|y', P1: '1', P2: null };
    const fields = {
      'address.city': 'City',
      'gone.field': 'Nothing',
      'No\\.': 'P1',
      'images.*.url': { from: 'Image.*.src', convert: convert.trim() },
      'images.*.order': { from: 'Image.*.pos', convert: async (text) => Number(text), default: 0 },
      'images.*.kinds': { value: ['photo'] },
      'tags.*.name': { from: 'Tags', convert: convert.split('|') },
      'phones.0': 'P1',
      'phones.1': 'P2',
      sources: 'Image.*.src',
    };
    expect(await mapped([row], fields)).toStrictEqual([
      {
        address: { city: 'Ulm' },
        'No.': '1',
        images: [
          { url: 'a', order: 1, kinds: ['photo'] },
          { url: 'b', order: 0, kinds: ['photo'] },
        ],
        tags: [{ name: 'x' }, { name: 'y' }],
        phones: ['1'],
        sources: [' a ', 'b'],
      },
    ]);
  });

  it('follows loops inside loops, and reads a lone element as a list of one', async () => {
    const rows = [{ o: [{ n: 1, l: [{ q: 2 }, { q: 3 }] }] }, { o: { n: 4, l: { q: 5 } } }, { o: [] }, {}];
    expect(await mapped(rows, { 'a.*.n': 'o.*.n', 'a.*.b.*.q': 'o.*.l.*.q' })).toStrictEqual([
      { a: [{ n: 1, b: [{ q: 2 }, { q: 3 }] }] },
      { a: [{ n: 4, b: [{ q: 5 }] }] },
      { a: [] },
      {},
    ]);
  });

  it('never picks one of several items unasked', async () => {
    const rows = [{ l: [{ n: 1 }] }, { l: [{ n: 1 }, { n: 2 }] }];
    expect((await outcome(rows, mapFields({ n: 'l.n' }))).errors).toEqual([
      'l.n: is in a list of 2; put * or a position before "n"',
    ]);
    expect(await mapped([...rows, { l: { n: 1 } }], { n: 'l.0.n' })).toEqual([{ n: 1 }, { n: 1 }, { n: 1 }]);
  });
});

describe('functions', () => {
  it('runs constants, functions, chains and conditions, sync or async', async () => {
    const fields = {
      kind: { value: 'book' },
      line: (_, origin) => origin.line,
      total: { from: 'n', convert: [convert.integer(), async (n, row) => n * row.times, (n) => n + 1] },
      big: { from: 'n', when: async (row) => row.times > 2 },
    };
    expect(await mapped(table(['n', 'times'], ['2', 2], ['2', 3]), fields)).toStrictEqual([
      { kind: 'book', line: 2, total: 5 },
      { kind: 'book', line: 3, total: 7, big: '2' },
    ]);
  });

  it('reports every bad field by its source column', async () => {
    const refuse = async (value) => Promise.reject(rejectRow('is refused', { value }));
    const fields = {
      a: { from: 'qty', convert: convert.integer() },
      b: { from: 'B', convert: refuse },
      c: { convert: convert.boolean() },
    };
    const { errors } = await outcome(table(['Qty', 'B', 'C'], ['x', 'y', 'z']), mapFields(fields));
    expect(errors).toEqual(['Qty: "x" is not a number; B: "y" is refused; C: "z" is not true or false']);
  });

  it('fails the run, with the line, for any other error', async () => {
    const broken = () => JSON.parse('{');
    await expect(mapped(table(['a'], [1]), { a: broken })).rejects.toMatchObject({ code: 'STEP_FAILED', line: 2 });
  });

  it('makes no promise for a row', async () => {
    const resources = [];
    const hook = createHook({ init: (_, type) => resources.push(type) }).enable();
    const steps = [
      validate({ a: ['required', 'distinct', () => true] }),
      mapFields({ a: { convert: [convert.integer(), (n) => n] } }),
    ];
    const rows = Array.from({ length: 5000 }, (_, at) => ({ a: String(at) }));
    expect((await outcome(shaped({}, rows), steps).finally(() => hook.disable())).rows).toHaveLength(5000);
    expect(resources.filter((type) => type === 'PROMISE').length).toBeLessThan(2500);
  });
});

describe('what it tells the run', () => {
  it("names the source column in a later step's reject", async () => {
    const pipeline = from(table(['Unit Price'], ['x'])).through(
      mapFields({ price: 'unit_price' }),
      validate({ price: 'numeric' }),
    );
    await expect(pipeline.toArray()).rejects.toThrow('in.csv, line 2, Unit Price: "x" is not a number');
  });

  it('carries types and attachments across renames', async () => {
    const type = { kind: 'decimal', precision: 30, scale: 10 };
    const attachments = new Map([
      ['tags', 'links'],
      ['n', 'other'],
    ]);
    const source = shaped({ columns: [{ name: 'p', type }, { name: 'tags' }, { name: 'n' }], attachments }, []);
    const { shape } = await outcome(
      source,
      mapFields({ price: 'P', labels: 'tags', day: { from: 'p', convert: convert.date() } }),
    );
    expect(shape.columns).toEqual([
      { name: 'price', type },
      { name: 'labels' },
      { name: 'day', type: { kind: 'date' } },
    ]);
    expect([...shape.attachments]).toEqual([['labels', 'links']]);
  });

  it('salvages the key of a row with a bad price, and makes none up from a lost field', async () => {
    const first = mapFields({ id: { convert: convert.integer() }, price: { convert: convert.decimal() } });
    const second = mapFields({
      id: 'id',
      price: { default: 0 },
      label: (row) => `${row.id}/${row.price}`,
      code: (row) => `#${row.id}`,
    });
    expect((await outcome([{ id: '7', price: 'x' }], [first, second])).spared).toStrictEqual([{ id: 7, code: '#7' }]);
  });
});

it.each([
  [{ a: { form: 'x' } }, 'Did you mean "from"?'],
  [{ a: { from: 'x', value: 1 } }, 'only one of'],
  [{ a: 'x', 'a.b': 'y' }, 'cannot both be set'],
  [{ a: { convert: 'trim' } }, 'convert.trim()'],
  [{ a: { convert: convert.trim } }, 'convert.trim()'],
  [{ a: convert.trim() }, '{ from, convert }'],
  [{ a: true }, 'its source must be'],
])('refuses the mapping %j at once', (fields, message) => expect(() => mapFields(fields)).toThrow(message));
