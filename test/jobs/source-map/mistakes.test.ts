import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RowpipeError } from '@rowpipe/core';
import Ajv from 'ajv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratch } from '../../support/files.ts';
import { mapped, mistakeOf } from './support.ts';

const RUNS = { numRuns: Number(process.env.FUZZ_RUNS ?? 400), seed: Number(process.env.FUZZ_SEED ?? 4) };
const TIMEOUT = process.env.FUZZ_RUNS ? 3_600_000 : undefined;

test.each([
  ['~intt()', 'Did you mean "int"?'],
  ['~int()', 'has no value to read'],
  ['a.~int', 'needs brackets'],
  ['a.~int(b,c)', 'one field at most'],
  ['~concat(a,b', 'is not closed'],
  ['~concat(a)b', 'has "b" after'],
  ['~concat()', 'needs an argument'],
  ['a.~int().b', 'only another function'],
  ['~compare(a,1,=>,x,y)', '"=>", is none of the operators'],
  ['~compare(a,1,=,x)', 'has 4 arguments'],
  ['~external(A)', 'a class and a method'],
  ['a..b', 'empty name'],
  ['*.a', 'starts with *'],
  ['~concat(a.*,b.*)', 'cannot come from two loops'],
  [`${'~concat('.repeat(5000)}a${')'.repeat(5000)}`, 'inside each other'],
  ['', 'is empty'],
  [[], 'needs an item'],
])('mistake %# is told with its place', (name, message) => {
  expect(mistakeOf({ data_map: { images: [{ name }] } })).toMatchObject({
    code: 'INVALID_OPTION',
    field: 'data_map.images[0].name',
    message: expect.stringContaining(message),
  });
});

test('one error tells every mistake, and the file', () => {
  const file = join(scratch(), 'map.json');
  const map = {
    modle: 'A',
    query: { table: 't', relationships: { R: { table: 'r', parent_column: 1 } } },
    data_map: { 'my parts': [{ a: 'A.*.x', b: { c: 'B.*.y' } }] },
  };
  writeFileSync(file, `\uFEFF${JSON.stringify(map)}`);
  expect(mistakeOf(file).message.split('\n')).toEqual([
    `${file}, modle: is not part of the format. Did you mean "model"?`,
    'query.relationships.R.parent_column: must be a name',
    'query.relationships.R.child_column: is missing',
    'data_map["my parts"][0].b.c: loops over "B", but data_map["my parts"][0].a loops over "A". One child cannot come from two loops',
  ]);
  writeFileSync(file, '{"data_map": ');
  expect(mistakeOf(file).message).toContain('is not JSON');
});

test('a map that contains itself is refused', () => {
  const data_map = { a: {} };
  data_map.a = data_map;
  expect(mistakeOf({ data_map }).message).toContain('levels deep');
});

/** Every way to change one place of a value: another value there, none, or one more key. */
function variantsOf(value) {
  const others = [null, true, 1, '', 'name', [], ['name'], {}, { name: 'name' }];
  if (typeof value !== 'object' || value === null) return others;
  const rebuilt = (entries) => (Array.isArray(value) ? entries.map(([, one]) => one) : Object.fromEntries(entries));
  const entries = Object.entries(value);
  const changed = entries.flatMap(([key, inner], at) => [
    rebuilt(entries.toSpliced(at, 1)),
    ...['', '*', 'a.b', 'other'].map((name) => rebuilt([...entries, [name, inner]])),
    ...variantsOf(inner).map((variant) => rebuilt(entries.with(at, [key, variant]))),
  ]);
  return [...others, ...changed];
}

test('the JSON Schema takes the same structures as the checker', () => {
  const valid = new Ajv().compile(
    JSON.parse(readFileSync(new URL('../../../source-map.schema.json', import.meta.url), 'utf8')),
  );
  const link = { table: 'r', parent_column: 'a', child_column: 'b' };
  const full = {
    $schema: 'source-map.schema.json',
    model: 'App\\Book',
    query: { table: 't', relationships: { R: { ...link, relationships: { S: link } } } },
    data_map: { a: 'R.*.a.~int()', b: 1, c: { d: null }, e: [{ f: 'R.*.f', g: [true] }] },
  };
  const verdicts = [full, ...variantsOf(full).filter((map) => typeof map !== 'string')].map((map) => ({
    map,
    schema: valid(map),
    checker: mistakeOf(map) === undefined,
  }));
  expect(verdicts.filter(({ schema, checker }) => schema !== checker)).toEqual([]);
  for (const verdict of [true, false])
    expect(verdicts.filter(({ schema }) => schema === verdict).length).toBeGreaterThan(100);
});

test(
  'any map and rows give rows or a RowpipeError, the same at every batch size',
  async () => {
    const word = fc.constantFrom(
      'a',
      'b',
      'a.b',
      'a.*',
      'a.*.b',
      'b.*.a.*',
      'a.0',
      '__proto__',
      '@',
      '$.a',
      '@.b',
      '1',
      "'x'",
      ' ',
      '',
    );
    const { expression } = fc.letrec((tie) => ({
      argument: fc.oneof({ maxDepth: 2 }, word, tie('expression')),
      call: fc.oneof(
        fc.constantFrom('~int()', '~float(a)', '~now(Y)'),
        fc.array(tie('argument'), { minLength: 1, maxLength: 3 }).map((list) => `~concat(${list})`),
        fc
          .tuple(word, word, fc.constantFrom('<', '==', '!=='), tie('argument'), word)
          .map((list) => `~compare(${list})`),
        fc.tuple(fc.constantFrom('now', 'later'), word).map((list) => `~external(F,${list})`),
      ),
      expression: fc
        .tuple(fc.constantFrom('', 'a.', 'b.', 'a.*.', 'a.*.b.'), tie('call'))
        .map((parts) => parts.join('')),
    }));
    const damaged = fc
      .tuple(expression, fc.nat(30), fc.constantFrom(...'~().,*\'"\\@$ ', ''))
      .map(([text, at, sign]) => text.slice(0, at) + sign + text.slice(at + 1));
    const nested = (leaf) =>
      fc.letrec((tie) => ({
        object: fc.dictionary(fc.constantFrom('a', 'b', '__proto__', 'a.b'), tie('value'), { minKeys: 1, maxKeys: 2 }),
        value: fc.oneof({ maxDepth: 3 }, leaf, leaf, tie('object'), fc.array(tie('value'), { maxLength: 2 })),
      }));
    const maps = nested(fc.oneof(word, expression, expression, damaged)).object;
    const sources = fc.array(nested(fc.constantFrom(null, '', '1', 'x', 2.5, true, '[1')).object, {
      minLength: 1,
      maxLength: 3,
    });
    const functions = { now: (data) => data, later: async (_, value) => value };
    const outcome = (map, rows, size) =>
      mapped(map, rows, { functions }, size).catch((error) => {
        expect(error).toBeInstanceOf(RowpipeError);
        expect(['INVALID_OPTION', 'AMBIGUOUS_INPUT'], error.stack).toContain(error.code);
        return error.message;
      });
    let withRows = 0;
    await fc.assert(
      fc.asyncProperty(maps, sources, async (map, rows) => {
        const whole = await outcome(map, rows, 10);
        expect(await outcome(map, rows, 1)).toEqual(whole);
        if (whole.rows?.length > 0) withRows++;
      }),
      RUNS,
    );
    expect(withRows).toBeGreaterThan(RUNS.numRuns / 10);
  },
  TIMEOUT,
);
