import { Decimal, from, RowpipeError, rejectRow } from '@rowpipe/core';
import { mergeRules } from '@rowpipe/transforms/validation';
import fc from 'fast-check';
import { mapFields, validate } from 'rowpipe';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { outcome, table } from './outcome.ts';

const errorsOf = async (source, rules, options?) => (await outcome(source, validate(rules, options))).errors;

describe('rule strings', () => {
  it.each([
    ['required', [0, false, '0'], [undefined, null, '', '  ', []]],
    ['present', [null, ''], [undefined]],
    ['filled', [undefined, 'a'], [null, '']],
    ['sometimes|required', [undefined, 'a'], [null]],
    [
      'numeric',
      [undefined, '', '1.5', '-1e3', 2n, new Decimal('1.0')],
      [null, '1,5', '$1', 'NaN', Number.NaN, true, [1]],
    ],
    ['nullable|numeric|min:1', [null, '1'], ['0.99999999999999999999']],
    ['integer|max:9007199254740992', ['9007199254740992', -1], ['9007199254740993', '1.0', 1.5]],
    ['numeric|between:0.1,0.3', [0.3, '0.10'], [0.1 + 0.2]],
    ['numeric|size:10', ['10.0'], ['1234567890']],
    ['max:3', ['000', '😀😀😀', [1, 2, 3], 999, null], ['abcd', 1000, [1, 2, 3, 4]]],
    ['decimal:1,2', ['1.5', '1.500'], ['1', '1.505']],
    ['digits:5', ['00412', 12345], ['1234', '-1234', '12.45']],
    ['digits_between:2,3', ['12', '123'], ['1', '1234']],
    ['string', ['a'], [1]],
    ['array', [[], {}], ['a']],
    ['boolean', [true, 0, 'yes'], [2, 'maybe']],
    ['email', ['a.b+c@example.com', 'é@bücher.example'], ['a@b', 'a..b@example.com', 'a b@example.com', 'a@-b.com']],
    ['url', ['https://example.com/a?b'], ['example.com', 'javascript://a', 'http://', 'http://a b']],
    ['uuid', ['123e4567-E89B-12d3-a456-426614174000'], ['123e4567']],
    ['json', ['{}'], ['{']],
    ['alpha_dash', ['é_1-'], ['a b']],
    ['date', ['2020-02-29', '12/25/2021', new Date(0)], ['2021-02-29', 'tomorrow', new Date(Number.NaN)]],
    ['date_format:d/m/Y,H:i', ['05/04/2021', '13:05'], ['5/4/2021', '31/04/2021', '2021-04-05']],
    ['date_format:"F j, Y"', ['April 5, 2021'], ['5 April 2021']],
    ['date_format:d/m/Y|after:2021-05-01', ['04/05/2021'], ['05/04/2021']],
    ['after:2021-05-01|before:today', ['2021-05-01 00:00:00.000001'], ['2021-05-01', '04/05/2021', '9999-01-01']],
    ['in:a,"b,c",1', ['a', 'b,c', 1, ['a']], ['b', 'A', ['a', 'x']]],
    ['not_in:a', ['b'], ['a']],
    ['starts_with:a,b|ends_with:z', ['bz'], ['cz', 'ab']],
    ['regex:/^[a-c]{1,2}:$/i', ['AB:'], ['abc:']],
    [['regex:/\\A(\\pL|\\-)+\\z/', 'not_regex:/x|y/'], ['é-a'], ['a1', 'ax']],
    [[/^a$/g], ['a', 'a'], ['b']],
    ['gt:1|lte:other', ['2', 5], ['1', '5.1']],
    ['same:other', ['5'], ['6']],
    ['required_if:other,4,5', ['a'], [undefined, null]],
    ['required_if:flag,false|required_unless:other,5|required_without:other', [undefined], []],
    ['required_with:other', ['a'], ['']],
  ])('%s', async (rules, good, bad) => {
    const { rows, errors } = await outcome(
      [...good, ...bad].map((a) => ({ a, other: 5, flag: true })),
      validate({ a: rules }),
    );
    expect(rows.map(({ a }) => a)).toEqual(good);
    expect(errors).toHaveLength(bad.length);
  });

  it('reports all the failures of a row, under the names that the source has', async () => {
    const rules = {
      ean: 'numeric|required|digits:13',
      Price: 'numeric|min:0',
      Code: 'min:3|alpha',
      Short: 'bail|min:3|alpha',
      Qty: 'integer|min:1',
    };
    expect(
      await errorsOf(table(['EAN', 'price', 'Code', 'Short', 'Qty'], [null, '-1', '1', '1', null]), rules),
    ).toEqual([
      'EAN: is required; price: "-1" must be at least 0; Code: "1" must have at least 3 characters; ' +
        'Code: "1" may have only letters; Short: "1" must have at least 3 characters; Qty: is empty, but not nullable',
    ]);
  });

  it('allows local spellings of numbers only with a locale', async () => {
    const rules = { a: 'numeric|min:1000' };
    expect(await errorsOf([{ a: '1.234,50' }], rules)).toEqual([
      expect.stringContaining('set locale, such as de-DE, for validate and the saver'),
    ]);
    expect(await errorsOf([{ a: '1.234,50' }, { a: '1.234' }], rules, { locale: 'de' })).toEqual([]);
  });

  it('checks each item of a list, beside its own neighbours', async () => {
    const rows = [{ items: [{ sku: 'a', kind: 'x' }, { sku: 'a' }] }, { items: [{ sku: 'a' }] }];
    expect(await errorsOf(rows, { 'items.*.sku': 'distinct', 'items.*.size': 'required_if:items.*.kind,x' })).toEqual([
      'items.1.sku: "a" is in the list twice; items.0.size: is required when items.*.kind is x',
    ]);
  });

  it('takes rules and messages of its user, sync or async', async () => {
    const thrower = () => Promise.reject(rejectRow('is thrown out'));
    const rules = {
      a: ['multiple:5', async (value, row) => value === row.b || 'is not b', thrower, 'max:0'],
      b: 'required',
    };
    const options = {
      rules: { multiple: (value, _, [of]) => value % of === 0 },
      messages: { 'a.max': 'is long', required: 'please' },
    };
    expect(await errorsOf([{ a: 7 }], rules, options)).toEqual([
      'a: 7 fails the rule multiple:5; a: 7 is not b; a: 7 is thrown out; a: 7 is long; b: please',
    ]);
  });

  it('fails before the first row where a required column is missing, and tells of any other', async () => {
    await expect(errorsOf(table(['Prize']), { Price: 'required' })).rejects.toThrow(
      'no column "Price". Did you mean "Prize"?',
    );
    expect((await outcome(table(['Prize']), validate({ Price: 'numeric' }))).notices).toHaveLength(1);
  });

  it.each([
    ['requierd', 'Did you mean "required"?'],
    ['min', 'takes 1 parameter'],
    ['min:x', 'takes numbers'],
    ['between:5,1', 'smaller number first'],
    ['regex:/a|b/', 'write the rules as a list'],
    ['regex:/[[:alpha:]]/', "JavaScript's patterns lack"],
    ['date_format:dd/MM', 'dd/MM/yyyy'],
    ['unique:products', 'needs a database'],
    ['nullable:x', 'takes no parameters'],
  ])('refuses %s when validate is called', (rules, message) => expect(() => validate({ a: rules })).toThrow(message));

  it('gives rows or a RowpipeError for any rule string', { timeout: 0 }, async () => {
    const names = fc.constantFrom(
      ...'required required_if required_with nullable numeric integer decimal digits min between size gt in regex'.split(
        ' ',
      ),
      ...'date date_format after distinct same url exists __proto__ constructor'.split(' '),
    );
    const pieces = fc.constantFrom(
      ...'1 -2 .5 e9 , " | : / \\ ( [ * . a b d/m/Y %d yyyy MM H S Z z \' 04/05/2021 \0 é'.split(' '),
      ' ',
    );
    const rule = fc
      .tuple(names, fc.string({ unit: pieces, maxLength: 5 }))
      .map(([name, rest]) => (rest ? `${name}:${rest}` : name));
    const rows = [null, '', '1', 'a', '04/05/2021', 1e21, 5n, [1, null], { b: [] }, new Date(Number.NaN)].map((a) => ({
      a,
      b: a,
    }));
    const property = fc.asyncProperty(fc.array(rule, { minLength: 1, maxLength: 2 }), async (rules) => {
      try {
        const { report } = await outcome(rows, validate({ a: rules.join('|') }));
        expect(report.inserted + report.rejected).toBe(rows.length);
      } catch (error) {
        if (!(error instanceof RowpipeError && error.code === 'INVALID_OPTION')) throw error;
      }
    });
    await fc.assert(property, { seed: 9, numRuns: Number(process.env.FUZZ_RUNS ?? 500) });
  });
});

describe('distinct', () => {
  it.each([1, 2, 100])('rejects repeats of accepted rows only, in batches of %i', async (batchSize) => {
    const source = table(['a', 'b'], ['x', null], ['x', 1], ['X', 1], [null, 1], [null, 1]);
    const { errors } = await outcome(source, validate({ a: 'distinct:ignore_case', b: 'required' }), { batchSize });
    expect(errors).toEqual(['b: is required', 'a: "X" is already in line 3']);
  });

  it('forgets a chunk that was undone', async () => {
    const source = table(['a'], ['w'], ['x'], ['y'], [null], ['y'], ['z'], ['x']);
    const { rows } = await outcome(source, validate({ a: 'required|distinct' }), {
      transaction: 'chunk',
      chunkSize: 2,
    });
    expect(rows.map(({ a }) => a)).toEqual(['w', 'x', 'y', 'z']);
  });
});

describe('schemas', () => {
  const schemas = {
    zod: z.strictObject({ id: z.string().trim(), n: z.coerce.number().refine(async (n) => n > 0, 'too small') }),
    valibot: v.strictObject({
      id: v.pipe(v.string(), v.trim()),
      n: v.pipe(v.string(), v.transform(Number), v.minValue(1, 'too small')),
    }),
  };

  it.each(Object.keys(schemas))("passes on %s's output, for a rejects file too, and salvages the key", async (name) => {
    const source = table(['id', 'n', '_line', '_error'], [' a ', '1', '2', 'x'], [' b ', '0', '3', 'x']);
    const { rows, errors, spared } = await outcome(source, validate(schemas[name]));
    expect([rows, errors, spared]).toEqual([[{ id: 'a', n: 1 }], ['n: "0" is not valid: too small'], [{ id: 'b' }]]);
  });

  it('names the source column of a nested issue', async () => {
    const steps = [
      mapFields({ 'address.zip': 'ZIP' }),
      validate(z.object({ address: z.object({ zip: z.string().min(5, 'short') }) })),
    ];
    expect((await outcome(table(['ZIP'], ['1']), steps)).errors).toEqual(['ZIP: "1" is not valid: short']);
  });
});

it('takes a function of the row', async () => {
  const verdicts = [true, undefined, [], false, 'is odd', [{ field: 'a', value: 1, reason: 'is low' }, 'and more']];
  const rows = verdicts.map((verdict) => ({ verdict }));
  expect(await errorsOf(rows, async ({ verdict }) => verdict)).toEqual([
    'the row is not valid',
    'is odd',
    'a: 1 is low; and more',
  ]);
  await expect(
    from([{}])
      .through(validate(() => 1))
      .count(),
  ).rejects.toMatchObject({ code: 'STEP_FAILED' });
});

it('lets explicit rules replace their like, and keeps the rest', () => {
  const base = { name: 'required|max:20', code: 'nullable|max:5', n: 'nullable|integer|min:0' };
  expect(mergeRules(base, { Name: 'nullable|min:3', code: 'numeric', n: 'required|between:1,2' })).toEqual({
    Name: ['max:20', 'nullable', 'min:3'],
    code: ['nullable', 'numeric'],
    n: ['integer', 'required', 'between:1,2'],
  });
});
