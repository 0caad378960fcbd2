import { exactNumber, isPlainObject, setField } from '@rowpipe/core';
import { jsonReader } from '@rowpipe/readers/json';
import { ndjsonReader } from '@rowpipe/readers/ndjson';
import fc from 'fast-check';
import Parser from 'stream-json/Parser.js';
import { expect, test } from 'vitest';
import { damaged, fuzzing, outcomeOf } from './support.ts';

/** The value that stream-json's tokens spell, or undefined if it refuses the text. */
async function byLibrary(text) {
  const open = [{ value: [] }];
  const add = (value) => {
    const parent = open.at(-1);
    if (Array.isArray(parent.value)) parent.value.push(value);
    else setField(parent.value, parent.key, value);
    return value;
  };
  try {
    for await (const { name, value } of new Parser({ streamValues: false }).end(`${text} `)) {
      if (name === 'keyValue') open.at(-1).key = value;
      else if (name.startsWith('start')) open.push({ value: add(name === 'startArray' ? [] : {}) });
      else if (name.startsWith('end')) open.pop();
      else add(name === 'numberValue' ? exactNumber(value) : value);
    }
  } catch {
    return undefined;
  }
  return open[0].value[0];
}

const rowOf = (value) => (isPlainObject(value) ? value : { value });
const digits = (maxLength) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 1, maxLength, size: 'max' });
const maybe = (part) => fc.oneof(fc.constant(''), part);
const number = fc
  .tuple(
    maybe(fc.constant('-')),
    digits(20).map((text) => BigInt(text)),
    maybe(digits(20).map((text) => `.${text}`)),
    maybe(fc.tuple(fc.constantFrom('e', 'E-', 'e+'), digits(3)).map((parts) => parts.join(''))),
  )
  .map((parts) => parts.join(''));
const string = fc
  .string({
    unit: fc.constantFrom(...'a:,[]{} é😀1e', '\\"', '\\\\', '\\n', '\\u0061', '\\ud83d', '__proto__'),
    maxLength: 4,
  })
  .map((text) => `"${text}"`);
const space = fc.constantFrom('', '', ' ', '\n', '\r\n', '\t');
const { value, list } = fc.letrec((tie) => ({
  value: fc
    .tuple(
      space,
      fc.oneof({ maxDepth: 3 }, number, string, fc.constantFrom('true', 'null'), tie('list'), tie('object')),
      space,
    )
    .map((parts) => parts.join('')),
  list: fc.array(tie('value'), { maxLength: 4 }).map((items) => `[${items}]`),
  object: fc
    .array(fc.tuple(string, tie('value')), { maxLength: 4 })
    .map((members) => `{${members.map((member) => member.join(':'))}}`),
}));
const PIECES = [...'"\\,:[]{}0.e-\n\0x'];

test('the fast path reads what stream-json reads, at every chunking', async () => {
  await fc.assert(
    fc.asyncProperty(list, value, fc.integer({ min: 2, max: 40 }), async (items, other, size) => {
      const text = `{"before":${other},"at":${items},"after":${other}}`;
      const whole = await outcomeOf(jsonReader, text, { path: 'at' });
      expect(whole.error).toBeUndefined();
      expect(whole.rows).toEqual((await byLibrary(items)).map(rowOf));
      expect(await outcomeOf(jsonReader, text, { path: 'at' }, 1)).toEqual(whole);
      expect(await outcomeOf(jsonReader, text, { path: 'at' }, size)).toEqual(whole);
    }),
    fuzzing(150),
  );
});

test('the fast path refuses the damaged JSON that stream-json refuses, and no other', async () => {
  await fc.assert(
    fc.asyncProperty(damaged(value, PIECES), fc.integer({ min: 1, max: 40 }), async (text, size) => {
      const [outcome, expected] = [
        await outcomeOf(jsonReader, text, { encoding: 'utf-8' }, size),
        await byLibrary(text),
      ];
      fc.pre(!outcome.notices.some((notice) => notice.includes('series')));
      if (expected === undefined) expect(outcome.error?.code).toBe('MALFORMED_INPUT');
      else expect(outcome).toMatchObject({ error: undefined });
      if (expected !== undefined)
        expect(outcome.rows).toEqual((Array.isArray(expected) ? expected : [expected]).map(rowOf));
    }),
    fuzzing(500),
  );
});

test('each NDJSON line is the row that stream-json reads, or a reject', async () => {
  const line = damaged(value, PIECES).map((text) => text.replace(/[\r\n]/g, ' '));
  await fc.assert(
    fc.asyncProperty(fc.array(line, { maxLength: 4 }), fc.integer({ min: 1, max: 40 }), async (lines, size) => {
      const filled = lines.filter((text) => text.trim() !== '');
      const values = await Promise.all(filled.map(byLibrary));
      const { rows, problems } = await outcomeOf(ndjsonReader, `${lines.join('\n')}\n`, { encoding: 'utf-8' }, size);
      expect(rows).toEqual(values.map((one, index) => (one === undefined ? { _text: filled[index] } : rowOf(one))));
      expect(problems).toHaveLength(values.filter((one) => one === undefined).length);
    }),
    fuzzing(150),
  );
});
