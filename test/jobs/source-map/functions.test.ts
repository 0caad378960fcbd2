import { Decimal, rejectRow } from '@rowpipe/core';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { csv, mapped, mistakeOf, resultOf } from './support.ts';

afterEach(() => vi.useRealTimers());

describe('~compare', () => {
  test.each([
    ['a,10,>', '9', false],
    ['a,10,<', '9', true],
    ['a,1.5,==', '1.50', true],
    ['a,1.5,===', '1.50', false],
    ['a,1.5,!==', '1.50', true],
    ["a,'412',==", '00412', false],
    ['a,9007199254740992,>', 9007199254740993n, true],
    ['a,0.1,>', new Decimal('0.10000000000000000001'), true],
    ['a,-1,>=', -1, true],
    ['a,-1,<=', 0, false],
    ['a,1,=', true, true],
    ['a,true', 'yes', true],
    ['a,false', 'maybe', false],
    ['a,new,<>', 'New', true],
    ['a,0,!=', 'none', true],
    ['a,null', null, true],
    ['a,', undefined, true],
    ['a,0', null, false],
    ['a,5,<', null, false],
    ['a,2021-04-05 12:00:00,<', '2021-04-05T09:00:00', true],
    ['a,@.b,<', '19', true],
  ])('(%s) of %s is %s', async (written, a, expected) => {
    expect(await resultOf(`~compare(${written})`, { a, b: '100' })).toBe(expected);
  });

  test('gives bare results their JSON type, and quoted ones as text', async () => {
    const results = ['1', "'1'", 'null', '007', '1.50', ' in stock', '"a, b"', '$.b', '~concat(b,!)'];
    const values = await Promise.all(results.map((one) => resultOf(`~compare(a,1,==,${one},no)`, { a: 1, b: 'B' })));
    expect(values).toEqual([1, '1', null, '007', new Decimal('1.50'), 'in stock', 'a, b', 'B', 'B!']);
  });

  test('rejects text that is ordered against a number, unless the locale reads it', async () => {
    expect(await resultOf('~compare(qty,9,>)', { qty: '12,5' })).toEqual({ rejected: 'qty: "12,5" is not a number' });
    expect(await resultOf('~compare(qty,12.4,>)', { qty: '12,5' }, { locale: 'de-DE' })).toBe(true);
  });

  test('after a path reads that object, or that value', async () => {
    const row = { qty: 0, stock: { qty: 3 }, none: null };
    expect(await resultOf('stock.~compare(qty,0,>)', row)).toBe(true);
    expect(await resultOf('stock.qty.~compare(@,3)', row)).toBe(true);
    expect(await resultOf('qty.~compare(qty,0)', row)).toBe(true);
    expect(await resultOf('none.~compare(qty,0)', row)).toBe(false);
  });

  test('works out only the result that it gives', async () => {
    expect(await resultOf('~compare(a,n/a,==,0,a.~int())', { a: 'n/a' })).toBe(0);
  });
});

describe('~int and ~float', () => {
  test.each([
    ['a.~int()', '042', 42],
    ['~int(a)', '123456789012345678', 123456789012345678n],
    ['a.~int()', new Decimal('12.000000'), 12],
    ['a.~int()', true, 1],
    ['a.~int()', '', null],
    ['a.~float()', '1.5e2', 150],
    ['a.~float()', undefined, undefined],
    ['a.~int()', '12.7', { rejected: 'a: "12.7" is not a whole number' }],
    ['~float(a)', '12abc', { rejected: 'a: "12abc" is not a number' }],
  ])('%s of %s', async (expression, a, expected) => {
    expect(await resultOf(expression, { a })).toEqual(expected);
  });
});

describe('~now', () => {
  const at = (time: string) => vi.useFakeTimers({ toFake: ['Date'], now: new Date(time) });

  test.each([
    ['', 'UTC', '2021-01-03 23:05:09'],
    ['D, d M y', 'UTC', 'Sun, 03 Jan 21'],
    ['l jS \\o\\f F, g:i A', 'UTC', 'Sunday 3rd of January, 11:05 PM'],
    ['o-W N w z t L n G h a', 'UTC', '2020-53 7 0 2 31 0 1 23 11 pm'],
    ['U u v B e T p', 'UTC', '1609715109 042000 042 003 UTC UTC Z'],
    ['c Z', 'Asia/Kolkata', '2021-01-04T04:35:09+05:30 19800'],
    ['r I', 'America/New_York', 'Sun, 03 Jan 2021 18:05:09 -0500 0'],
    ['H I', 'Australia/Sydney', '10 1'],
    ['H:i P', '-03:30', '19:35 -03:30'],
  ])('(%s) in %s', async (format, timeZone, expected) => {
    at('2021-01-03T23:05:09.042Z');
    expect(await resultOf(`~now(${format})`, {}, { timeZone })).toBe(expected);
  });

  test('is one time for a whole run', async () => {
    at('2021-01-03T00:00:00Z');
    const functions = { wait: () => void vi.setSystemTime(Date.now() + 5000) };
    const map = { wait: '~external(Clock,wait)', at: '~now(i:s)' };
    expect((await mapped(map, [{}, {}], { functions }, 1)).rows).toEqual([{ at: '00:00' }, { at: '00:00' }]);
  });
});

describe('~concat', () => {
  const row = { first: 'Ada', last: 'King', sku: 7, none: null, maker: { city: 'Ulm' } };

  test.each([
    ['~concat(first, ,last)', 'Ada King'],
    ["~concat(last, ', ', first)", 'King, Ada'],
    ['~concat(SKU-,sku)', 'SKU-7'],
    ["~concat('first','''s')", "first's"],
    ['~concat(https://example.com/a.b/,sku,.jpg)', 'https://example.com/a.b/7.jpg'],
    ['~concat(first,none, (new))', 'Ada (new)'],
    ['~concat(maker.city,/,sku)', 'Ulm/7'],
    ['maker.~concat(city,/,$.sku)', 'Ulm/7'],
    ['sku.~concat(-,last)', '7-King'],
    ['sku.~concat(#,@)', '#7'],
    ['none.~concat(first)', null],
    ['~concat(sku,0).~int()', 70],
    ["~concat(~compare(sku,7,==,'a)','b,'),sku)", 'a)7'],
    ['~concat(@.gone,-)', undefined],
    ['~concat(maker)', { rejected: "maker: { city: 'Ulm' } is not a single value" }],
  ])('%s', async (expression, expected) => {
    expect(await resultOf(expression, row)).toEqual(expected);
  });

  test('tells when a word that could be a name is taken for text', async () => {
    const { rows, notices } = await mapped({ weight: '~concat(Weight,kg)' }, csv('Weight,Size\n2,L\n'));
    expect(rows).toEqual([{ weight: '2kg' }]);
    expect(notices).toEqual([expect.stringContaining('data_map.weight: the source has no field "kg"')]);
  });

  test("never writes a field's name in place of its missing value", async () => {
    const map = { name: '~concat(first,middle)' };
    const rows = [{ first: 'A', middle: 'B' }, { first: 'C' }];
    expect((await mapped(map, rows)).rows).toEqual([{ name: 'AB' }, { name: 'C' }]);
    await expect(mapped(map, rows.toReversed())).rejects.toMatchObject({
      code: 'AMBIGUOUS_INPUT',
      field: 'data_map.name',
    });
    expect((await mapped({ name: '~concat(first,@.middle)' }, rows.toReversed())).rows).toEqual([
      { name: 'C' },
      { name: 'AB' },
    ]);
  });
});

describe('~external', () => {
  const functions = {
    'App\\Tools.label': (data, ...rest) => ['#', data.id, ...rest].join('|'),
    'Tools.twice': (value) => value * 2,
    twice: () => 'not this one',
  };

  test('gets the current data, then the arguments as text', async () => {
    const row = { id: 1, part: { id: 2 } };
    expect(await resultOf('~external(App\\Tools,label,id, https://a.example/x.y,$.part.id)', row, { functions })).toBe(
      '#|1|id|https://a.example/x.y|2',
    );
    expect(await resultOf('part.~external(\\App\\Tools,label)', row, { functions })).toBe('#|2');
    expect(await resultOf('part.id.~external(Other\\Tools,twice).~concat(x)', row, { functions })).toBe('4x');
  });

  test('may be async inside a loop, and is called in order', async () => {
    const calls: number[] = [];
    const store = async ({ id }, folder) => {
      await new Promise((done) => setTimeout(done, 4 - id));
      calls.push(id);
      if (id === 3) throw rejectRow('cannot be fetched');
      return `${folder}/${id}`;
    };
    const { rows, rejects } = await mapped(
      { photos: [{ file: 'Photo.*.~external(Files,store,img)', id: 'Photo.*.id' }] },
      [{ Photo: [{ id: 1 }, { id: 2 }] }, { Photo: [{ id: 4 }, { id: 3 }] }],
      { functions: { store } },
    );
    expect(rows).toEqual([
      {
        photos: [
          { file: 'img/1', id: 1 },
          { file: 'img/2', id: 2 },
        ],
      },
    ]);
    expect(rejects).toEqual(['Photo.1: cannot be fetched']);
    expect(calls).toEqual([1, 2, 4, 3]);
  });

  test('fails the run if it throws anything else', async () => {
    const functions = { b: () => JSON.parse('{') };
    await expect(resultOf('~external(A,b)', {}, { functions })).rejects.toMatchObject({
      code: 'STEP_FAILED',
      record: 1,
    });
  });

  test.each(['Other,label', 'Tools,thrice', 'Tools,constructor', 'Object,toString', 'A,__proto__'])(
    'refuses %s before any row',
    (names) => {
      expect(mistakeOf({ data_map: { a: `~external(${names})` } }, { functions })).toMatchObject({
        code: 'INVALID_OPTION',
        field: 'data_map.a',
        message: expect.stringContaining('is not registered'),
      });
    },
  );
});
